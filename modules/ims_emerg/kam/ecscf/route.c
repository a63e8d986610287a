/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route.h"

#include "../../body/ecall.h"
#include "../../rules/identity.h"
#include "../../sip/charging.h"
#include "../call/call_events.h"
#include "../call/call_open.h"
#include "../call/relay.h"
#include "../call/reply_380.h"
#include "../hops/endpoints.h"
#include "../message/body_parts.h"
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

static void on_response(call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	uint64_t target;
	span_t ioi;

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

static void on_attempt_failure(
		call_t *call, const attempt_t *attempt, sip_msg_t *request)
{
	bool lrf_failed = attempt->was_mute || attempt->status == 408
					  || attempt->status / 100 == 5;

	if(attempt->is_lookup && attempt->branches)
		endpoint_note(&call->delivery->address,
				lrf_failed ? ENDPOINT_FAILED_LOOKUP : ENDPOINT_SERVED_LOOKUP);
	if(!attempt->is_listed || !request || request->REQ_METHOD != METHOD_INVITE)
		return;
	if(attempt->was_mute
			|| failover_blames_psap(attempt->status, attempt->has_rung)) {
		CALL_DBG(request, "%s now comes after its backups",
				PRINTABLE(attempt->to.id));
		psap_state_note_failure(attempt->to.id, attempt->was_mute);
	}
}

static void on_unhandled_failure(sip_msg_t *request)
{
	call_t *call = call_current();
	bool is_prepared;

	if(call_is_in_lookup(call)) {
		if(transaction_is_cancelled(transaction_current()))
			return;
		is_prepared = ecscf_route_psap(request);
	} else {
		if(ecscf_answer_stands(request))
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

	if(answerer && answerer != state->recorded_attempt)
		open_call_note_psap(call->entry, answerer->to.id);
	if(answerer && answerer->is_listed)
		psap_state_note_success(answerer->to.id);
	if(call->status < 300)
		sessions_note_answer(call, request);
	else if(state->is_reported)
		dialog_states_note_failure(request, call->status);
	if(answerer && request->REQ_METHOD == METHOD_INVITE)
		lrf_publish(state->lrfs_to_tell, span_of(state->lrf_key), "answered",
				answerer->to.uri, NULL);
	else
		lrf_publish(state->lrfs_to_tell, span_of(state->lrf_key), "terminated",
				SPAN_NONE, NULL);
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

static bool start_attempt(sip_msg_t *msg, call_t *call, attempt_t *attempt)
{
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
	call_start_attempt(call, msg, attempt, params.hop_timeout,
			params.progress_timeout, params.ring_timeout);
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
	return start_attempt(msg, call, call->attempts);
}

bool ecscf_caller_has_left(const call_t *call, const tm_cell_t *t, int status)
{
	if(transaction_is_cancelled(t))
		return true;
	return status == 487 && open_call_had_early_bye(call->entry);
}

bool ecscf_answer_stands(sip_msg_t *msg)
{
	call_t *call = call_current();
	sip_msg_t *response;
	parts_t parts = {.count = 0};
	int status;

	if(!call || !transaction_current())
		return false;
	response = call_end_attempt(call, &status);
	if(response)
		body_parse_parts(response, &parts);
	if(ecscf_caller_has_left(call, transaction_current(), status)) {
		CALL_DBG(msg, "the caller has hung up");
		return true;
	}
	if(!failover_answer_stands(status, ecall_is_acknowledged(&parts)))
		return false;
	CALL_DBG(msg, "the PSAP's %d ends the call", status);
	return true;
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
			|| open_call_is_evicted(call->entry) || ecscf_answer_stands(msg))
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
	return start_attempt(msg, call, call->current->next);
}
