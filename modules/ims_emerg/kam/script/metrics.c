/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "metrics.h"

#include "../glue/prometheus.h"
#include "../hops/endpoints.h"
#include "../psap/psap_choice.h"
#include "../psap/psap_state.h"
#include "../state/live_tables.h"

static void set_psaps(void)
{
	live_tables_t live = live_acquire();

	for(uint32_t i = 0; i < psaps_count(live.tables); i++) {
		target_text_t to = choice_target(live.tables, i);
		psap_health_t health = psap_state_of(&to);
		bool has_failed = health == PSAP_FAILED || health == PSAP_STALLING;

		prometheus_set("ims_emerg_psap_state", to.id,
				health == PSAP_DOWN ? 2 : has_failed);
		prometheus_set(
				"ims_emerg_psap_calls", to.id, open_calls_at_psap(to.id));
	}
	live_release(live);
}

/* From a copy, since calls need the lock and xhttp_prom may take its time. */
static void set_endpoints(void)
{
	struct
	{
		char address[ENDPOINT_KEY_MAX];
		bool is_down;
	} * endpoints;
	size_t count = 0;

	map_lock(endpoints_map());
	if((endpoints = calloc(map_count(endpoints_map()) + 1, sizeof(*endpoints))))
		for_each_value(endpoint_t, endpoint, endpoints_map()) {
			span_copy(map_key(endpoint), endpoints[count].address,
					ENDPOINT_KEY_MAX);
			endpoints[count++].is_down = endpoint_is_down(endpoint);
		}
	map_unlock(endpoints_map());
	for(size_t i = 0; i < count; i++)
		prometheus_set("ims_emerg_hop_down", span_of(endpoints[i].address),
				endpoints[i].is_down);
	free(endpoints);
}

bool metrics_update(sip_msg_t *msg)
{
	if(!prometheus_begin())
		return false;
	if(choice_is_made_here())
		set_psaps();
	set_endpoints();
	prometheus_end();
	return true;
}
