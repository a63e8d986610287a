/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_hops.h"

#include "../hops/endpoints.h"
#include "../state/store.h"
#include "rpc_page.h"

static const char *state_of(const endpoint_t *endpoint)
{
	if(endpoint->is_dead)
		return "dead";
	if(endpoint_is_avoided(endpoint))
		return "failed";
	return endpoint->answers_probes ? "alive" : "unknown";
}

void hops_rpc(rpc_t *rpc, void *context)
{
	page_t page;

	if(!page_open(&page, rpc, context, "address state tcp"))
		return;
	map_lock(endpoints_map());
	for_each_value(endpoint_t, endpoint, endpoints_map()) {
		page_add(&page,
				json_pack("{s:o,s:s,s:i}", "address",
						record_string(map_key(endpoint)), "state",
						state_of(endpoint), "tcp",
						endpoint->takes_tcp
								|| endpoint->address.proto != PROTO_UDP));
	}
	map_unlock(endpoints_map());
	page_close(&page);
}
