/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_lost.h"

#include "../http/cache.h"

void lost_rpc_flush(rpc_t *rpc, void *context)
{
	cache_flush();
	rpc->add(context, "s", "The cached LoST mappings are dropped");
}
