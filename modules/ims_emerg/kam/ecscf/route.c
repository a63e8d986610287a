/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route.h"

#include "../../rules/identity.h"
#include "../../sip/charging.h"
#include "../call/blame.h"
#include "../call/call_events.h"
#include "../call/call_open.h"
#include "../call/relay.h"
#include "../call/reply_380.h"
#include "../hops/endpoints.h"
#include "../psap/audit.h"
#include "../psap/psap_choice.h"
#include "../psap/psap_state.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../state/route_set.h"
#include "call_state.h"
#include "dialog_states.h"
#include "egress.h"
#include "lrf_publish.h"
#include "lrf_request.h"
#include "privacy.h"
#include "responses.h"
#include "sessions.h"

/* Redirections could go on for ever, and each costs the caller time. */
#define MAX_REDIRECTS 4
/* The milliseconds that are kept for the last resort. */
#define LAST_TURN 1000

static void edit_branch(call_t *call, sip_msg_t *request)
{
	if(request->REQ_METHOD == METHOD_INVITE && !ecscf_state(call)->is_reported)
		ecscf_state(call)->is_reported = dialog_states_begin(request);
	if(call_is_in_lookup(call)) {
		lrf_request_edit(call, request);
		return;
	}
	egress_edit_request(call, request);
	open_call_note_psap(call->entry, call->current->to.id);
	sessions_note_attempt(call, request);
}

static void edit_refusal(sip_msg_t *request, sip_msg_t *response)
{
	responses_edit_for_caller(request, response, SPAN_NONE);
}

/* A trunk may say so, and then play an announcement for as long as we wait. The
 * watch ends the branch of an attempt that has an outcome. */
static void note_failure_in_183(call_t *call, sip_msg_t *response)
{
	static char buffer[MESSAGE_MAX];
	text_t reasons = TEXT_ON(buffer);

	if(response->REPLY_STATUS != 183 || call_is_in_lookup(call))
		return;
	if(!failover_reason_is_failure(
			   message_header_list(response, "Reason", &reasons)))
		return;
	CALL_DBG(response, "its 183 says that the call has failed");
	message_remove(response, "Reason");
	attempt_note_outcome(call->current, ATTEMPT_ANSWERED, 183);
}

static void on_response(call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	uint64_t target;
	span_t ioi;

	note_failure_in_183(call, response);
	if((ioi = responses_edit_for_caller(
				request, response, span_of(call->emergency.number)))
					.len)
		text_printable(ioi, ecscf_state(call)->term_ioi,
				sizeof(ecscf_state(call)->term_ioi));
	if(ecscf_state(call)->is_reported && !call->status)
		ecscf_state(call)->is_compact = dialog_states_note_response(response);
	target = route_set_seal(request, response, &ecscf_state(call)->tokens);
	/* A phone may keep the route set of an 18x, whose token knows only that
	 * one's Contact. */
	if(request->REQ_METHOD == METHOD_INVITE && response->REPLY_STATUS >= 200
			&& !call->status)
		open_call_note_target(call->entry, target);
}

static void judge_psap(
		const call_t *call, const attempt_t *attempt, sip_msg_t *request)
{
	blame_t blame = blame_failure(call, attempt, request);

	if(attempt->outcome == ATTEMPT_ANSWERED && !attempt->ends_call
			&& failover_blames_psap(attempt->status, attempt->rang_at))
		blame = BLAME_REFUSES;
	if(blame == BLAME_NONE)
		return;
	CALL_DBG(request, "%s now comes after %s", PRINTABLE(attempt->to.id),
			blame == BLAME_REFUSES ? "its backups" : "the default");
	psap_state_note_failure(attempt->to.id, blame);
}

static void on_attempt_failure(
		call_t *call, const attempt_t *attempt, sip_msg_t *request)
{
	bool lrf_failed = attempt->was_mute || attempt->status == 408
					  || attempt->status / 100 == 5;

	if(attempt->is_lookup && attempt->branches)
		endpoint_note(&call->delivery->address,
				lrf_failed ? ENDPOINT_FAILED_LOOKUP : ENDPOINT_SERVED_LOOKUP);
	if(attempt->is_listed && request && request->REQ_METHOD == METHOD_INVITE)
		judge_psap(call, attempt, request);
}

static void on_unhandled_failure(sip_msg_t *request)
{
	call_t *call = call_current();
	bool is_prepared;

	if(call_is_in_lookup(call)) {
		is_prepared = ecscf_route_psap(request);
	} else {
		if(call_answer_stands(request))
			return;
		is_prepared = ecscf_next_psap(request);
	}
	if(is_prepared && relay_request(request))
		return;
	reply_380_send(request, SPAN_NONE, SPAN_NONE, SPAN_NONE);
}

static void on_final(call_t *call, sip_msg_t *request)
{
	const ecscf_state_t *state = ecscf_state(call);
	const attempt_t *answerer = call->status < 300 ? call->current : NULL;
	const lrf_subject_t subject = {state->lrfs_to_tell, span_of(state->lrf_key),
			span_of(state->lrf_try)};

	if(answerer && answerer != state->recorded_attempt)
		open_call_note_psap(call->entry, answerer->to.id);
	if(answerer && answerer->is_listed)
		psap_state_note_success(answerer->to.id);
	if(call->status < 300)
		sessions_note_answer(call, request);
	else if(state->is_reported)
		dialog_states_note_failure(request, call->status);
	if(answerer && request->REQ_METHOD == METHOD_INVITE)
		lrf_publish(subject, "answered", answerer->to.uri, NULL);
	else
		lrf_publish(subject, "terminated", SPAN_NONE, NULL);
	audit_write(&state->audit, call);
}

static void on_end(call_t *call, sr_xavp_sfree_f free_shared)
{
	ecscf_state_t *state = ecscf_state(call);

	/* With no transaction, or no final answer, this is the last chance. */
	if(!call->status)
		audit_write(&state->audit, call);
	audit_end(&state->audit, free_shared);
	if(state->external_location)
		free_shared(state->external_location);
	if(state->record)
		free_shared(state->record);
}

static const role_t role = {.state_size = sizeof(ecscf_state_t),
		.edit_branch = edit_branch,
		.on_response = on_response,
		.edit_refusal = edit_refusal,
		.on_attempt_failure = on_attempt_failure,
		.on_unhandled_failure = on_unhandled_failure,
		.prepare_next = ecscf_next_psap,
		.on_final = on_final,
		.on_end = on_end};

call_t *ecscf_find_call(void)
{
	call_t *call = call_current();

	return call && call->role == &role ? call : NULL;
}

call_t *ecscf_open_call(sip_msg_t *msg)
{
	call_t *call = call_open(msg);

	if(!call || call->role == &role)
		return call;
	if(!call_set_role(call, &role))
		return NULL;
	if(ecscf_state(call)->audit.time.tv_sec)
		return call;
	text_printable(charging_icid(message_header(msg, "P-Charging-Vector")),
			call->icid, sizeof(call->icid));
	if(!call->icid[0])
		call_make_icid(call);
	ecscf_state(call)->withheld = privacy_asked_by(msg);
	audit_begin(&ecscf_state(call)->audit, msg);
	return call;
}

bool ecscf_begin_call(sip_msg_t *msg)
{
	return ecscf_open_call(msg) != NULL;
}

bool ecscf_withhold_caller(sip_msg_t *msg)
{
	call_t *call = ecscf_open_call(msg);

	if(call)
		ecscf_state(call)->withheld = TOKEN_WITHHELD;
	return call != NULL;
}

bool ecscf_assert_imei_number(sip_msg_t *msg)
{
	call_t *call = ecscf_open_call(msg);
	text_t identity;

	if(!call || message_header(msg, "P-Asserted-Identity").len)
		return false;
	identity = TEXT_ON(ecscf_state(call)->made_identity);
	return identity_write_from_imei(
			&identity, message_header(msg, "Contact"), span_of(params.ioi));
}

/* The PSAPs that are known to stall count as one, so that they take little time
 * from the others. */
static ways_t ways_after(const attempt_t *attempt)
{
	ways_t ways = {
			.last_turn = LAST_TURN, .usual_progress = USUAL_PROGRESS_TIMEOUT};
	bool has_stalling = false;

	for(attempt = attempt->next; attempt; attempt = attempt->next) {
		if(attempt->health == PSAP_STALLING)
			has_stalling = true;
		else
			ways.count++;
	}
	ways.count += has_stalling;
	return ways;
}

/* Among `attempt` and those after it: the default, or else the last. */
static attempt_t *last_resort(attempt_t *attempt)
{
	while(!attempt->is_default && attempt->next)
		attempt = attempt->next;
	return attempt;
}

/* Starts the attempt after `before`, or the first with NULL. */
static bool start_next(sip_msg_t *msg, call_t *call, attempt_t *before)
{
	const patience_t patience = {
			params.hop_timeout, params.progress_timeout, params.ring_timeout};
	attempt_t *attempt = before ? before->next : call->attempts;

	if(attempt && call_has_deadline(call, msg)
			&& deadline_is_tight(
					&call->deadline, msg, patience, ways_after(attempt))) {
		CALL_DBG(msg, "there is time only for the last resort");
		attempt = last_resort(attempt);
		attempt_move_up(&call->attempts, before, attempt);
	}
	if(attempt
			&& !call_start_attempt(
					call, msg, attempt, patience, ways_after(attempt)))
		attempt = NULL;
	choice_note_attempt(msg, call, attempt);
	if(!attempt) {
		if(!call_is_test(call)) {
			stats_count(STAT_no_psap);
			LOG_LIMITED(LOG_NO_WAY, LM_ERR, "call %s: no PSAP is left to try\n",
					PRINTABLE(message_call_id(msg)));
		}
		return false;
	}
	ecscf_state(call)->term_ioi[0] = '\0';
	return egress_set_target(call, msg);
}

bool ecscf_route_psap(sip_msg_t *msg)
{
	call_t *call = ecscf_open_call(msg);

	if(!call)
		return false;
	choice_add_attempts(msg, call);
	audit_note_location(&ecscf_state(call)->audit, msg);
	if(call->attempts && !call->is_retransmission)
		choice_report(msg, call);
	return start_next(msg, call, NULL);
}

static bool add_plain_attempt(call_t *call)
{
	attempt_t *refused = call->current, *attempt;

	if(!ecscf_state(call)->can_send_less || refused->gets_sdp_alone
			|| !(attempt = call_add_attempt(call, refused, &refused->to)))
		return false;
	attempt->form = refused->form;
	attempt->is_listed = refused->is_listed;
	attempt->gets_sdp_alone = true;
	return true;
}

bool ecscf_next_psap(sip_msg_t *msg)
{
	call_t *call = ecscf_find_call();
	sip_msg_t *response;
	int status;

	if(!call || !call->current || call_is_in_lookup(call)
			|| open_call_is_evicted(call->entry) || call_answer_stands(msg))
		return false;
	response = call_end_attempt(call, &status);
	/* A test call may go only where the operator has said so. */
	if(response && status / 100 == 3 && !call_is_test(call))
		ecscf_state(call)->redirects += choice_add_contacts(call, response,
				call->current, MAX_REDIRECTS - ecscf_state(call)->redirects);
	if(status == 415 && add_plain_attempt(call)) {
		CALL_DBG(msg, "the PSAP is tried again with the SDP alone");
		stats_count(STAT_sdp_retries);
	} else if(call->current->next) {
		stats_count(STAT_failovers);
	}
	return start_next(msg, call, call->current);
}
