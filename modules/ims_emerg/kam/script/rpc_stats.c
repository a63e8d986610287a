/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_stats.h"

#include "../runtime/stats.h"

void stats_rpc(rpc_t *rpc, void *context)
{
	void *result;

	if(rpc->add(context, "{", &result) < 0)
		return;
	for(stat_t stat = 0; stat < STAT_COUNT; stat++)
		rpc->struct_add(result, "d", stats_name(stat), (int)stats_value(stat));
}
