/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "late_answer.h"

#include "core/parser/parse_cseq.h"
#include "core/script_cb.h"

#include "../glue/branch.h"
#include "../runtime/stats.h"
#include "../send/kept_answers.h"
#include "../send/own_request.h"
#include "call.h"
#include "orphan_answer.h"

typedef enum
{
	RELAY,		/* the caller gets the 2xx */
	HANG_UP,	/* the callee gets ACK and BYE */
	ACKNOWLEDGE /* it has had its BYE, and gets the ACK again */
} verdict_t;

static answerer_t answerer_of(sip_msg_t *response, int branch)
{
	span_t contact = field_uri(message_header(response, "Contact"), NULL);
	/* The low bit is set, because a tag of 0 means that nobody has answered. */
	uint64_t tag = span_hash(message_tag(response, "To"), 0) | 1;

	return (answerer_t){branch, tag, span_hash(contact, 0)};
}

static bool has_rung(const call_t *call, int branch)
{
	const attempt_t *attempt = call_attempt_of_branch(call, branch);

	return attempt && attempt->rang_at;
}

/* Two branches that reach one callee make one dialog, which a BYE would end. */
static bool is_same_dialog(const answerer_t *one, const answerer_t *other)
{
	if(one->tag != other->tag)
		return false;
	return one->branch == other->branch || one->contact == other->contact;
}

static verdict_t judge(call_t *call, tm_cell_t *t, answerer_t from)
{
	bool is_caller_waiting =
			!call->answerer.tag && !transaction_has_final_answer(t);
	uint64_t identity = from.tag + (uint64_t)from.branch;

	/* tm drops a 2xx while the call is suspended. It is judged when it comes
	 * again. */
	if(is_caller_waiting && transaction_is_suspended(t))
		return RELAY;
	if(is_caller_waiting) {
		call->answerer = from;
		branch_reopen(t, from.branch);
		return RELAY;
	}
	if(is_same_dialog(&call->answerer, &from))
		return RELAY;
	if(call->hung_up == identity)
		return ACKNOWLEDGE;
	call->hung_up = identity;
	return HANG_UP;
}

static void send_own(
		tm_cell_t *t, sip_msg_t *response, const char *method, long cseq)
{
	own_request_within(transaction_request(t), response,
			&(own_request_t){.method = method,
					.cseq = cseq,
					.headers = SPAN_NONE,
					.body = SPAN_NONE});
}

static bool may_pass(tm_cell_t *t, int branch, sip_msg_t *response)
{
	call_t *call = call_of(t);
	long cseq = message_cseq(response), skipped;
	verdict_t verdict;

	if(!call || !call_is_emergency(call) || branch < 0)
		return true;
	transaction_lock(t);
	verdict = judge(call, t, answerer_of(response, branch));
	if(verdict != RELAY)
		delivery_note_final(
				call->delivery, t, branch, (int)response->REPLY_STATUS);
	skipped = has_rung(call, branch) ? EARLY_REQUESTS : 0;
	transaction_unlock(t);
	if(verdict != RELAY)
		send_own(t, response, "ACK", cseq);
	if(verdict == HANG_UP) {
		CALL_DBG(response, "the 2xx of branch %d is too late, and gets a BYE",
				branch);
		send_own(t, response, "BYE", cseq + skipped + 1);
		stats_count(STAT_late_answers);
	}
	return verdict == RELAY;
}

/* Runs before the script and tm see a response, which is the only place where a
 * 2xx can be dropped. Giving 0 drops it. */
static int on_response(sip_msg_t *response, unsigned flags, void *unused)
{
	tm_cell_t *t;
	bool passes;
	int branch;

	if(response->REPLY_STATUS / 100 != 2
			|| get_cseq(response)->method_id != METHOD_INVITE)
		return 1;
	t = transaction_match(response, &branch);
	if(!t)
		return kept_answers_repeat(response) || orphan_answer_relay(response)
					   ? 0
					   : 1;
	passes = may_pass(t, branch, response);
	transaction_unmatch(t, branch, response);
	return passes ? 1 : 0;
}

/* A caller that has heard nothing still repeats its INVITE when the transaction
 * is gone. That must not begin a second call (RFC 6026). */
static int on_request(sip_msg_t *request, unsigned flags, void *unused)
{
	return request->REQ_METHOD == METHOD_INVITE && kept_answers_repeat(request)
				   ? 0
				   : 1;
}

bool late_answer_init(void)
{
	if(register_script_cb(on_request, PRE_SCRIPT_CB | REQUEST_CB, NULL) != 0)
		return false;
	return register_script_cb(on_response, PRE_SCRIPT_CB | ONREPLY_CB, NULL)
		   == 0;
}
