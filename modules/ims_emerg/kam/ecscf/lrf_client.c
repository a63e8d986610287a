/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_client.h"

#include <stdatomic.h>

#include "../../rules/lrf_answer.h"
#include "../../sip/charging.h"
#include "../../sip/contact.h"
#include "../base/log_limit.h"
#include "../base/params.h"
#include "../base/stats.h"
#include "../routing/call_key.h"
#include "../routing/lookup.h"
#include "../routing/lrf_event.h"
#include "../routing/next_hop.h"
#include "../routing/psap_choice.h"
#include "call_state.h"
#include "route.h"

/* Whether the LRF's last answer showed it to be ours. */
static atomic_bool *takes_events;

bool lrf_client_init(void)
{
	return (takes_events = shm_mallocxz(sizeof(*takes_events)));
}

static void plan_events(call_t *call, sip_msg_t *msg)
{
	ecscf_state(call)->lrf_key[0] = '\0';
	if(*takes_events)
		call_key(message_call_id(msg), message_tag(msg, "From"),
				ecscf_state(call)->lrf_key);
}

/* tm restarts its timer at each provisional response, which must not move the
 * deadline. */
static void keep_deadline(tm_cell_t *t, int type, struct tmcb_params *event)
{
	call_t *call = call_current();

	if(call && call_is_in_lookup(call) && event->code < 200)
		t->fr_inv_timeout = MS_TO_TICKS((ticks_t)lookup_time_left(call)) + 1;
}

bool lrf_client_ask(sip_msg_t *msg)
{
	call_t *call = *params.lrf ? ecscf_open_call(msg) : NULL;
	int left = call ? lookup_time_left(call) : 0;

	if(left && next_hop_state(span_of(params.lrf)).is_skipped) {
		stats_count(STAT_lookups_skipped);
		return false;
	}
	if(!left || !call_begin_lookup(call, msg, "lrf", span_of(params.lrf), left))
		return false;
	stats_count(STAT_lookups);
	/* Now, for an LRF that is only slow may still lease numbers. */
	plan_events(call, msg);
	tm_api.register_tmcb(
			msg, NULL, TMCB_RESPONSE_IN, keep_deadline, NULL, NULL);
	return message_set_target(
			msg, span_of(call->emergency.urn.text), span_of(params.lrf));
}

static void take_redirection(
		call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	ecscf_state_t *state = ecscf_state(call);
	char buffer[2048];
	text_t location = TEXT_ON(buffer);
	parts_t parts;

	*takes_events =
			field_has_word(message_header(response, "Allow-Events"), LRF_EVENT);
	plan_events(call, request);
	text_printable(charging_ioi(message_header(response, "P-Charging-Vector"),
						   "term-ioi"),
			state->lrf_ioi, sizeof(state->lrf_ioi));
	multipart_parse(message_header(response, "Content-Type"), SPAN_NONE,
			message_body(response), &parts);
	lrf_answer_write_external(&location, &parts);
	if(location.len && !state->external_location)
		state->external_location = shm_char_dup(buffer);
}

bool lrf_client_take_answer(sip_msg_t *msg)
{
	call_t *call = ecscf_find_call();
	sip_msg_t *response;
	int status;

	if(!call || !call_is_in_lookup(call))
		return false;
	response = call_end_hop(call, &status);
	if(response && status / 100 == 3)
		take_redirection(call, msg, response);
	if(response && status / 100 == 3
			&& choice_add_contacts(call, response, NULL, CONTACT_MAX_RANKED)) {
		choice_set_source(call, SOURCE_LRF, params.lrf);
		return true;
	}
	stats_count(STAT_lookup_failures);
	LOG_LIMITED(LOG_LOOKUP, LM_WARN,
			"call %s: the LRF named no PSAP (status %d)\n",
			PRINTABLE(message_call_id(msg)), status);
	return false;
}
