/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "domain_selection.h"

#include "../../rules/redial.h"
#include "../../sip/sdp.h"
#include "../call/blame.h"
#include "../call/call_events.h"
#include "../call/call_open.h"
#include "../hops/next_hop.h"
#include "../message/body_parts.h"
#include "../message/facts.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "dialog.h"
#include "inbound.h"
#include "registration.h"
#include "request.h"

/* The network gives up on a ringing PSAP first. */
#define RING_MARGIN 60000
/* The milliseconds that are kept for the last way out. */
#define LAST_TURN 1500

typedef struct
{
	bool is_planned, must_register;
	char reason[256];
} ue_state_t;

static ue_state_t *state_of(const call_t *call)
{
	return call->role_state;
}

static void on_response(call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	bool is_emergency =
			call->current && !span_is(call->current->to.id, UE_ORDINARY);

	dialog_note_response(request, response, is_emergency);
}

static void on_final(call_t *call, sip_msg_t *request)
{
	if(call->status >= 300)
		dialog_note_refusal(request);
}

static void on_attempt_failure(
		call_t *call, const attempt_t *attempt, sip_msg_t *request)
{
	blame_t blame = blame_failure(call, attempt, request);

	if(blame == BLAME_REFUSES || blame == BLAME_STALLS)
		endpoint_note(&call->delivery->address, ENDPOINT_FAILS_CALLS);
}

static const role_t role = {.state_size = sizeof(ue_state_t),
		.edit_branch = request_edit,
		.on_response = on_response,
		.on_attempt_failure = on_attempt_failure,
		.on_final = on_final};

static call_t *find_gateway_call(void)
{
	call_t *call = call_current();

	return call && call->role == &role ? call : NULL;
}

const char *domain_380_reason(void)
{
	return find_gateway_call() ? state_of(find_gateway_call())->reason : "";
}

static call_t *open_gateway_call(sip_msg_t *msg)
{
	call_t *call = call_open_any(msg);

	return call && (call->role == &role || call_set_role(call, &role)) ? call
																	   : NULL;
}

static attempt_t *add_attempt(
		call_t *call, attempt_t *after, const char *id, span_t uri)
{
	return uri.len ? call_add_attempt(
				   call, after, &(target_text_t){.id = span_of(id), .uri = uri})
				   : NULL;
}

bool domain_select_ordinary(sip_msg_t *msg)
{
	call_t *call = open_gateway_call(msg);
	attempt_t *attempt =
			call ? add_attempt(call, NULL, UE_ORDINARY, span_of(params.pcscf))
				 : NULL;

	if(!attempt)
		return false;
	call_start_attempt(call, msg, attempt, (patience_t){0}, (ways_t){0});
	return request_set_target(call, msg);
}

/* An offer with no audio, or a MESSAGE, has no use for a telephone line. */
static bool is_voice(sip_msg_t *msg)
{
	const part_t *sdp = multipart_find(facts_parts(msg), "application/sdp");

	return msg->REQ_METHOD == METHOD_INVITE
		   && (!sdp || sdp_has_audio(sdp->content));
}

static void plan(call_t *call, sip_msg_t *msg)
{
	span_t trunk = is_voice(msg) && !call_is_test(call)
						   ? span_of(params.cs_trunk)
						   : SPAN_NONE;
	span_t others = span_of(params.other_pcscfs), uri;

	add_attempt(call, NULL, UE_TRUNK, params.cs_first ? trunk : SPAN_NONE);
	add_attempt(call, NULL, UE_IMS, span_of(params.pcscf));
	add_attempt(call, NULL, UE_TRUNK, params.cs_first ? SPAN_NONE : trunk);
	while(span_next_word(&others, ", ", &uri))
		add_attempt(call, NULL, UE_OTHER_IMS, uri);
	state_of(call)->is_planned = true;
	stats_count(STAT_gateway_calls);
	inbound_note_caller(msg);
	registration_note_call();
}

static redial_t judge(call_t *call, sip_msg_t *response)
{
	static char buffer[MESSAGE_MAX];
	static registration_state_t state;
	text_t asserted = TEXT_ON(buffer);
	span_t known_as = call->current->to.uri;
	const part_t *part;
	ims3gpp_t body;
	parts_t parts;
	redial_t redial;

	body_parse_parts(response, &parts);
	if(span_is(call->current->to.id, UE_TRUNK)
			|| !(part = multipart_find(&parts, IMS3GPP_TYPE))
			|| !ims3gpp_parse(part->content, &body))
		return REDIAL_NO;
	registration_get_state(&state);
	if(!span_is(call->current->to.id, UE_OTHER_IMS)
			&& (state.paths[0] || *params.pcscf_identity))
		known_as =
				span_of(state.paths[0] ? state.paths : params.pcscf_identity);

	redial = redial_judge(&body,
			message_header_list(response, "P-Asserted-Identity", &asserted),
			known_as);
	if(redial != REDIAL_NO)
		text_printable(span_of(body.reason), state_of(call)->reason,
				sizeof(state_of(call)->reason));
	return redial;
}

bool domain_take_380(sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	text_t contacts = TEXT_ON(buffer);
	call_t *call = find_gateway_call();
	int status = 0;
	sip_msg_t *response = call && !call_is_in_lookup(call)
								  ? call_end_attempt(call, &status)
								  : NULL;
	redial_t redial = response && status == 380 && !call_is_test(call)
							  ? judge(call, response)
							  : REDIAL_NO;

	if(redial == REDIAL_NO)
		return false;
	CALL_DBG(msg, "the network's 380 makes it redial%s",
			redial == REDIAL_REGISTER_FIRST
					? ", after an emergency registration"
					: "");
	stats_count(STAT_gateway_redials);
	redial_choose_service(message_header_list(response, "Contact", &contacts),
			&call->emergency.urn);
	if(redial == REDIAL_REGISTER_FIRST && *params.identity
			&& !state_of(call)->must_register
			&& !span_is(call->current->to.id, UE_OTHER_IMS)) {
		state_of(call)->must_register = true;
		/* The one case in which a network is asked a second time. */
		if(span_is(call->current->to.id, UE_IMS))
			add_attempt(call, call->current, UE_IMS, span_of(params.pcscf));
	}
	return true;
}

/* One that is thought dead comes after all the others. */
static attempt_t *first_untried(const call_t *call, const char *id)
{
	attempt_t *avoided = NULL;

	for(attempt_t *attempt = call->attempts; attempt; attempt = attempt->next) {
		if(attempt->started || (id && !span_is(attempt->to.id, id)))
			continue;
		if(!next_hop_state(attempt->to.uri).is_avoided)
			return attempt;
		if(!avoided && !id)
			avoided = attempt;
	}
	return avoided;
}

/* A 403 is the network's refusal of this UE, which another IMS network may not
 * share. */
static attempt_t *choose(call_t *call, sip_msg_t *msg)
{
	attempt_t *other;
	int status = 0;

	if(!state_of(call)->is_planned)
		plan(call, msg);
	if(!call_is_in_lookup(call))
		call_end_attempt(call, &status);
	other = status == 403 && !span_is(call->current->to.id, UE_TRUNK)
					? first_untried(call, UE_OTHER_IMS)
					: NULL;
	return other ? other : first_untried(call, NULL);
}

static call_t *emergency_call(sip_msg_t *msg)
{
	call_t *call = call_open(msg) ? open_gateway_call(msg) : NULL;

	return call && call_is_emergency(call) ? call : NULL;
}

bool domain_register_first(sip_msg_t *msg, span_t route)
{
	call_t *call = emergency_call(msg);
	const attempt_t *attempt =
			call && state_of(call)->must_register && !call->lookups
					? choose(call, msg)
					: NULL;
	suspension_t point;
	int timeout;

	if(!attempt || !span_is(attempt->to.id, UE_IMS))
		return false;
	/* A challenge makes it two exchanges. */
	timeout = call_time_for_lookup(
			call, msg, 2 * params.hop_timeout, 2 * USUAL_HOP_TIMEOUT);
	if(!timeout || !suspension_set_route(&point, route))
		return false;
	if(!call_begin_lookup(call, msg, "register", SPAN_NONE, timeout)
			|| !suspension_begin(&point, msg))
		return false;
	registration_start_emergency(&point);
	return true;
}

static bool start(call_t *call, sip_msg_t *msg, attempt_t *attempt)
{
	patience_t patience = {params.hop_timeout, params.setup_timeout,
			params.ring_timeout + RING_MARGIN};
	ways_t ways = {.last_turn = LAST_TURN,
			.usual_progress = USUAL_GATEWAY_SETUP_TIMEOUT};

	/* Only an INVITE is answered with 100, so any other is silent for as long
	 * as the network takes. */
	if(msg->REQ_METHOD != METHOD_INVITE)
		patience.silence = params.setup_timeout;
	for(const attempt_t *each = call->attempts; each; each = each->next)
		ways.count += each != attempt && !each->started;
	return call_start_attempt(call, msg, attempt, patience, ways);
}

bool domain_select_next(sip_msg_t *msg)
{
	call_t *call = emergency_call(msg);
	attempt_t *attempt;

	if(!call)
		return false;
	attempt = choose(call, msg);
	if(!attempt || !start(call, msg, attempt)) {
		stats_count(STAT_gateway_failures);
		LOG_LIMITED(LOG_NO_WAY, LM_ERR, "call %s: no way out is left to try\n",
				PRINTABLE(message_call_id(msg)));
		return false;
	}
	if(span_is(attempt->to.id, UE_TRUNK))
		stats_count(STAT_gateway_trunk_calls);
	return request_set_target(call, msg);
}

void domain_keep_hops(void)
{
	span_t others = span_of(params.other_pcscfs), uri;

	next_hop_keep(span_of(params.pcscf));
	next_hop_keep_as_source(span_of(params.pcscf));
	next_hop_keep(span_of(params.cs_trunk));
	while(span_next_word(&others, ", ", &uri))
		next_hop_keep(uri);
}
