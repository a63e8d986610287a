/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call_events.h"

#include "../../body/ecall.h"
#include "../glue/branch.h"
#include "../glue/prometheus.h"
#include "../glue/reply.h"
#include "../hops/endpoints.h"
#include "../message/body_parts.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../send/own_request.h"
#include "blame.h"
#include "session_timer.h"
#include "watch.h"

/* RFC 3261 Timer H: how long a refusal is retransmitted. */
#define ACK_TIMEOUT 32000
#define NO_BRANCH (-1)

/* The last branch of the current attempt; NO_BRANCH if tm could build none. */
static int current_branch(const call_t *call, const tm_cell_t *t)
{
	const attempt_t *attempt = call->current;
	int last;

	if(!t || !transaction_branch_count(t))
		return NO_BRANCH;
	last = transaction_branch_count(t) - 1;
	/* A suspension is a branch too, but tm reports none for it. */
	if(attempt->is_lookup && !attempt->to.uri.len)
		return last;
	return attempt->branches & (1u << last) ? last : NO_BRANCH;
}

static sip_msg_t *current_response(const call_t *call, const tm_cell_t *t)
{
	int branch = current_branch(call, t);

	return branch == NO_BRANCH ? NULL : branch_response(t, branch);
}

static bool ends_call(
		const call_t *call, const tm_cell_t *t, sip_msg_t *response)
{
	refusal_t refusal = {.status = (int)response->REPLY_STATUS,
			.is_to_message =
					transaction_request(t)->REQ_METHOD == METHOD_MESSAGE};
	parts_t parts;

	if(call_caller_has_left(call, t, refusal.status))
		return true;
	body_parse_parts(response, &parts);
	refusal.acknowledges_ecall = ecall_is_acknowledged(&parts);
	return failover_answer_stands(refusal, span_of(params.final_statuses));
}

/* Gives the current attempt the outcome that its branch shows. False if it has
 * none, because the caller has cancelled. */
static bool read_outcome(call_t *call, const tm_cell_t *t)
{
	attempt_t *attempt = call->current;
	int branch = current_branch(call, t);
	bool has_branch = branch != NO_BRANCH;
	bool was_parked = attempt->branches && call->delivery->is_parked;

	if(current_response(call, t)) {
		attempt_note_outcome(
				attempt, ATTEMPT_ANSWERED, branch_status(t, branch));
		attempt->ends_call = ends_call(call, t, current_response(call, t));
		return true;
	}
	if(t && transaction_is_cancelled(t))
		return false;
	if(has_branch && branch_has_timed_out(t, branch) && !was_parked) {
		attempt->was_mute = !branch_has_responded(t, branch);
		attempt_note_outcome(attempt, ATTEMPT_SILENT, 408);
		if(!attempt->was_mute && attempt->patience.ring && !attempt->rang_at)
			call->deadline.has_waited_long = true;
		return true;
	}
	/* A send over UDP fails only through the request's fault or ours, so that
	 * is not held against the hop. */
	attempt->was_mute =
			has_branch && branch_destination(t, branch).proto != PROTO_UDP;
	attempt_note_outcome(attempt, ATTEMPT_UNREACHABLE, 0);
	return true;
}

/* Ends the current attempt, which has had no 2xx, unless it has ended already.
 * `t` may be NULL. */
static void end_attempt(call_t *call, const tm_cell_t *t)
{
	attempt_t *attempt = call->current;
	sip_msg_t *request = t ? transaction_request(t) : NULL;
	bool is_invite = t && transaction_is_invite(t);

	if(attempt->outcome != ATTEMPT_OPEN || open_call_is_evicted(call->entry))
		return;
	if(!read_outcome(call, t))
		return;
	if(request && attempt->outcome == ATTEMPT_ANSWERED)
		CALL_DBG(request, "%s has not taken it, and says %d",
				PRINTABLE(attempt_name(attempt)), attempt->status);
	else if(request)
		CALL_DBG(request, "%s has not taken it: %s",
				PRINTABLE(attempt_name(attempt)),
				attempt_outcome_names[attempt->outcome]);
	/* Only an INVITE must be answered at once, so only its silence shows a dead
	 * hop. */
	if(is_invite && attempt->was_mute && attempt->branches) {
		endpoint_note(&call->delivery->address, ENDPOINT_WAS_SILENT);
		if(!attempt->is_lookup)
			endpoint_note(&call->delivery->address, ENDPOINT_IS_IN_DOUBT);
	}
	if(call->role && call->role->on_attempt_failure)
		call->role->on_attempt_failure(call, attempt, request);
}

sip_msg_t *call_end_attempt(call_t *call, int *status)
{
	const tm_cell_t *t = transaction_current();

	*status = 0;
	if(!call->current)
		return NULL;
	end_attempt(call, t);
	*status = call->current->status;
	if(call->current->outcome != ATTEMPT_ANSWERED)
		return NULL;
	return current_response(call, t);
}

bool call_caller_has_left(const call_t *call, const tm_cell_t *t, int status)
{
	if(transaction_is_cancelled(t))
		return true;
	return status == 487 && open_call_had_early_bye(call->entry);
}

bool call_answer_stands(sip_msg_t *msg)
{
	call_t *call = call_current();
	int status;

	if(!call || !transaction_current())
		return false;
	call_end_attempt(call, &status);
	if(call_caller_has_left(call, transaction_current(), status)) {
		CALL_DBG(msg, "the caller has hung up");
		return true;
	}
	if(!call->current || !call->current->ends_call)
		return false;
	CALL_DBG(msg, "the %d ends the call", status);
	return true;
}

/* A request that lacks one of our edits may have no Record-Route, or still hold
 * what the next hop must not see. So its branch is not sent. */
static void edit_branch(call_t *call, sip_msg_t *request)
{
	unsigned failures = message_failed_edits();

	call->role->edit_branch(call, request);
	if(message_failed_edits() == failures)
		return;
	LOG_LIMITED(LOG_NO_MEMORY, LM_ERR,
			"call %s: no memory to edit the request for %s\n",
			PRINTABLE(message_call_id(request)),
			PRINTABLE(attempt_name(call->current)));
	branch_refuse_to_build(request);
}

/* tm runs this once for each branch, on a private copy of the edits. That is
 * what lets each attempt start from the request as it came. */
static void on_branch(call_t *call, tm_cell_t *t, sip_msg_t *request)
{
	int branch = transaction_branch_count(t);

	call_note_transaction(call, t, request);
	transaction_outlast_connection(t);
	open_call_note_branch(call->entry, branch, &call->delivery->address);
	if(!call->current)
		return;
	/* tm uses a number again if the branch that had it could not be built. */
	for(attempt_t *attempt = call->attempts; attempt; attempt = attempt->next)
		attempt->branches &= ~(1u << branch);
	call->current->branches |= 1u << branch;
	watch_branch(call, t);
	if(call->role && call->role->edit_branch)
		edit_branch(call, request);
}

/* A 2xx may come from an attempt that was given up on. That one is opened
 * again, and becomes the current one. */
static void note_answer(call_t *call, int branch, int status)
{
	attempt_t *answerer = call_attempt_of_branch(call, branch);

	if(answerer) {
		/* Its delay so far is that of its timeout. */
		if(answerer != call->current && !answerer->rang_at)
			answerer->delay = -1;
		answerer->outcome = ATTEMPT_OPEN;
		call->current = answerer;
	}
	attempt_note_outcome(call->current, ATTEMPT_ANSWERED, status);
	if(call->current)
		blame_note_answer(call->current);
}

static void note_ringing(call_t *call)
{
	attempt_note_ringing(call->current);
	if(call->current && call->current->patience.ring)
		deadline_note_ringing(&call->deadline);
}

static void note_ring_delay(call_t *call)
{
	if(call->ring_delay >= 0 || call_is_in_lookup(call))
		return;
	call->ring_delay = clock_ms() - call->began;
	if(call_is_emergency(call))
		prometheus_observe(
				"ims_emerg_ringing_seconds", (double)call->ring_delay / 1000);
}

/* An 18x or 2xx is about to be relayed to the caller. */
static void on_relayed(call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	sip_msg_t *request = transaction_request(t);
	int status = (int)response->REPLY_STATUS;
	int branch = tm_api.t_gett_branch();

	CALL_DBG(
			response, "the %d of branch %d goes to the caller", status, branch);
	if(!transaction_has_final_answer(t)) {
		if(status < 200)
			note_ringing(call);
		else
			note_answer(call, branch, status);
	}
	if(transaction_is_invite(t)) {
		note_ring_delay(call);
		session_timer_limit(request, response);
		own_request_expect_dialog(request, response);
	}
	if(call->role && call->role->on_response)
		call->role->on_response(call, request, response);
}

static void on_trying(call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	int branch = tm_api.t_gett_branch();

	transaction_lock(t);
	if(branch >= 0 && call->current
			&& (call->current->branches & (1u << branch)))
		deadline_hear_trying(&call->deadline, call->current, response);
	transaction_unlock(t);
}

/* All branches have failed. The script's failure route runs after this. */
static void on_failure(
		call_t *call, tm_cell_t *t, sip_msg_t *request, int status)
{
	if(call->current)
		end_attempt(call, t);
	/* tm would relay whatever has crossed the CANCEL, such as an LRF's 300. */
	if(transaction_is_cancelled(t) && call_is_emergency(call)) {
		if(status != 487)
			reply_send(
					request, 487, "Request Terminated", SPAN_NONE, SPAN_NONE);
		return;
	}
	if(transaction_has_failure_route(t))
		return;
	CALL_DBG(request, "the script has armed no failure route");
	if(call->role && call->role->on_unhandled_failure)
		call->role->on_unhandled_failure(request);
}

/* The script may answer the caller itself, and leave the current attempt open:
 * one that it never relayed, or one that could not be sent. */
static void settle_open_attempt(call_t *call, const tm_cell_t *t)
{
	attempt_t *attempt = call->current;

	if(!attempt || attempt->outcome != ATTEMPT_OPEN || attempt->is_lookup)
		return;
	if(!attempt->branches) {
		attempt->started = 0;
		return;
	}
	if(call->delivery->is_parked || (attempt->branches & call->delivery->sent))
		return;
	/* tm sends no branch that it was building when the CANCEL came. */
	if(t && transaction_is_cancelled(t))
		attempt->started = 0;
	else
		end_attempt(call, t);
}

static void note_final(
		call_t *call, const tm_cell_t *t, sip_msg_t *request, int status)
{
	CALL_DBG(request, "the caller's final answer is %d", status);
	call->status = status;
	settle_open_attempt(call, t);
	open_call_note_final(call->entry, status < 300);
	if(call->role && call->role->on_final)
		call->role->on_final(call, request);
}

/* The caller's final answer is about to be sent. tm runs this after it has
 * released its lock, and reads the status only then. So two workers, one with a
 * 180 and one with a 200, can both be here with the 200. */
static void on_final_answer(call_t *call, tm_cell_t *t, int status)
{
	transaction_lock(t);
	if(!call->status) {
		/* The short timer that finds a dead hop would also cut off the
		 * retransmissions of a refusal. */
		if(status >= 300)
			transaction_set_silence_timeout(t, ACK_TIMEOUT);
		note_final(call, t, transaction_request(t), status);
	}
	transaction_unlock(t);
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event)
{
	sip_msg_t *response = transaction_event_response(event);
	call_t *call = call_current();

	if(!call)
		return;
	if(call->holds_delivery)
		delivery_hear(call->delivery, t, type, event);
	switch(type) {
		case TMCB_REQUEST_FWDED:
			on_branch(call, t, event->req);
			break;
		case TMCB_RESPONSE_IN:
			if(response && event->code >= 300)
				call_edit_refusal(call, transaction_request(t), response);
			if(response && event->code == 100)
				on_trying(call, t, response);
			break;
		case TMCB_ON_FAILURE:
			on_failure(call, t, event->req, event->code);
			break;
		case TMCB_RESPONSE_FWDED:
			if(response && event->code > 100)
				on_relayed(call, t, response);
			break;
		case TMCB_RESPONSE_READY:
			if(event->code >= 200)
				on_final_answer(call, t, event->code);
			break;
		default:
			break;
	}
}

bool call_events_listen(sip_msg_t *request)
{
	const int events = DELIVERY_EVENTS | TMCB_ON_FAILURE | TMCB_RESPONSE_FWDED;

	return tm_api.register_tmcb(request, NULL, events, on_event, NULL, NULL)
		   > 0;
}

static void on_stateless_reply(sl_cbp_t *event)
{
	call_t *call = event->code >= 200 ? call_current() : NULL;

	if(call && !call->status)
		note_final(call, transaction_current(), event->req, event->code);
}

static delivery_t *find_delivery(void)
{
	const call_t *call = call_current();

	return call ? call->delivery : NULL;
}

bool call_events_init(void)
{
	sl_cbelem_t callback = {
			.type = SLCB_REPLY_READY, .cbf = on_stateless_reply};

	return delivery_init(find_delivery) && sl_api.register_cb(&callback) == 0;
}
