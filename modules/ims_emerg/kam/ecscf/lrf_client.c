/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_client.h"

#include <stdatomic.h>

#include "../../rules/lrf_answer.h"
#include "../../sip/charging.h"
#include "../../sip/contact.h"
#include "../call/call_events.h"
#include "../call/call_key.h"
#include "../hops/next_hop.h"
#include "../message/body_parts.h"
#include "../psap/lookup.h"
#include "../psap/lrf_event.h"
#include "../psap/psap_choice.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "call_state.h"
#include "route.h"

/* Whether each LRF's last answer showed it to be ours. */
static atomic_bool *takes_events;

bool lrf_client_init(void)
{
	return (takes_events =
					shm_mallocxz(PARAMS_MAX_SERVERS * sizeof(*takes_events)));
}

void lrf_client_keep_hops(void)
{
	span_t list = span_of(params.lrf), uri;

	while(span_next_word(&list, " ", &uri))
		next_hop_keep(uri);
}

static void plan_events(call_t *call, sip_msg_t *msg)
{
	ecscf_state_t *state = ecscf_state(call);
	unsigned place = state->lrfs_passed - 1;
	text_t try = TEXT_ON(state->lrf_try);

	state->lrfs_to_tell &= ~(1U << place);
	state->lrfs_to_tell |= (unsigned)takes_events[place] << place;
	call_key(message_call_id(msg), message_tag(msg, "From"), state->lrf_key);
	lrf_event_write_try(&try, msg->via1);
}

/* Moves on to the next one that is not skipped. Gives how many such there are,
 * with that one. */
static int take_next(ecscf_state_t *state, span_t *next)
{
	span_t list = span_of(params.lrf), uri;
	int count = 0;

	for(unsigned place = 0; span_next_word(&list, " ", &uri); place++) {
		bool is_skipped;
		if(place < state->lrfs_passed)
			continue;
		is_skipped = next_hop_state(uri).is_skipped;
		if(!count) {
			state->lrfs_passed = place + 1;
			*next = uri;
		}
		if(!count && is_skipped)
			stats_count(STAT_lookups_skipped);
		count += !is_skipped;
	}
	return count;
}

bool lrf_client_ask(sip_msg_t *msg)
{
	call_t *call = *params.lrf ? ecscf_open_call(msg) : NULL;
	span_t uri = SPAN_NONE;
	int left, count, share;

	if(!call)
		return false;
	left = lookup_time_left(call, msg);
	count = left ? take_next(ecscf_state(call), &uri) : 0;
	if(!count) {
		CALL_DBG(msg, "%s",
				left ? "no LRF is left to ask"
					 : "no time is left to ask an LRF");
		return false;
	}
	share = left / count > LOOKUP_SHORTEST ? left / count : LOOKUP_SHORTEST;
	if(!call_begin_lookup(call, msg, "lrf", uri, share))
		return false;
	stats_count(STAT_lookups);
	/* Now, for an LRF that is only slow may still lease numbers. */
	plan_events(call, msg);
	return message_set_target(msg, span_of(call->emergency.urn.text), uri);
}

static void take_redirection(
		call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	ecscf_state_t *state = ecscf_state(call);
	char buffer[2048];
	text_t location = TEXT_ON(buffer);
	parts_t parts;

	takes_events[state->lrfs_passed - 1] =
			field_has_word(message_header(response, "Allow-Events"), LRF_EVENT);
	plan_events(call, request);
	text_printable(charging_ioi(message_header(response, "P-Charging-Vector"),
						   "term-ioi"),
			state->lrf_ioi, sizeof(state->lrf_ioi));
	body_parse_parts(response, &parts);
	lrf_answer_write_external(&location, &parts);
	if(location.len && !state->external_location)
		state->external_location = shm_char_dup(buffer);
}

bool lrf_client_take_answer(sip_msg_t *msg)
{
	call_t *call = ecscf_find_call();
	sip_msg_t *response;
	int status;

	if(!call || !call_is_in_lookup(call) || !ecscf_state(call)->lrfs_passed)
		return false;
	response = call_end_attempt(call, &status);
	if(response && status / 100 == 3)
		take_redirection(call, msg, response);
	if(response && status / 100 == 3
			&& choice_add_contacts(call, response, NULL, CONTACT_MAX_RANKED)) {
		choice_set_source(call, SOURCE_LRF, call->current->to.uri.s);
		return true;
	}
	stats_count(STAT_lookup_failures);
	LOG_LIMITED(LOG_LOOKUP, LM_WARN,
			"call %s: the LRF named no PSAP (status %d)\n",
			PRINTABLE(message_call_id(msg)), status);
	return false;
}
