/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_choice.h"

#include "facts.h"
#include "live.h"
#include "params.h"
#include "stats.h"

const location_t *choice_location(sip_msg_t *msg, const char **fault)
{
	static const location_t nowhere;

	if(fault)
		*fault = NULL;
	return facts_location_allowed(msg) ? facts_location(msg, fault) : &nowhere;
}

bool choice_make(sip_msg_t *msg, const snapshot_t *tables, const urn_t *urn,
		choice_t *choice)
{
	const question_t question = {urn, choice_location(msg, NULL),
			facts_access(msg), params.precise_radius};

	return choose_psaps(tables, &question, choice);
}

static span_t string_at(const snapshot_t *tables, uint32_t offset)
{
	return span_of(snapshot_string(tables, offset));
}

void choice_add_hops(sip_msg_t *msg, call_t *call)
{
	live_t live = live_acquire();
	choice_t choice;

	if(choice_make(msg, live.tables, &call->emergency.urn, &choice)
			&& !call->hops) {
		call->source = choice.source;
		memcpy(call->row, choice.row, sizeof(call->row));
	}
	for(size_t i = 0; i < choice.count; i++) {
		const psap_t *psap = psaps_at(live.tables, choice.psap[i]);
		call_add_hop(call, NULL,
				&(target_text_t){.id = string_at(live.tables, psap->id),
						.uri = string_at(live.tables, psap->uri),
						.bgcf = string_at(live.tables, psap->bgcf),
						.ibcf = string_at(live.tables, psap->ibcf)});
	}
	live_release(live);
}

void choice_report(sip_msg_t *msg, const call_t *call)
{
	const access_t *access = facts_access(msg);
	const char *fault, *psap = call->hops->to.id.s;
	bool absent = !location_is_known(choice_location(msg, &fault))
				  && !access->cell_rank && !access->id_rank;

	stats_count_routed(call->source);
	if(fault) {
		stats_count(STAT_location_broken);
		LM_WARN("call %s: its location is unusable: %s; routed to %s by %s\n",
				PRINTABLE(message_call_id(msg)), fault, psap,
				source_names[call->source]);
	} else if(call->source == SOURCE_DEFAULT) {
		if(absent)
			stats_count(STAT_location_absent);
		LM_WARN("call %s: %s; routed to the default, %s\n",
				PRINTABLE(message_call_id(msg)),
				absent ? "it has no location" : "no table covers its location",
				psap);
	}
}
