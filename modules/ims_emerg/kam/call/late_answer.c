/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "late_answer.h"

#include "core/parser/parse_cseq.h"
#include "core/script_cb.h"

#include "../runtime/stats.h"
#include "../send/own_request.h"
#include "call.h"

/* More than the caller's PRACKs and UPDATEs can have used. */
#define EARLY_REQUESTS 100

typedef enum
{
	RELAY,
	HANG_UP,
	ACKNOWLEDGE
} verdict_t;

static struct answerer answerer_of(sip_msg_t *response, int branch)
{
	return (struct answerer){branch,
			span_hash(message_tag(response, "To"), 0) | 1,
			span_hash(field_uri(message_header(response, "Contact"), NULL), 0)};
}

static bool has_rung(const call_t *call, int branch)
{
	const attempt_t *attempt = call->attempts;

	while(attempt && !(attempt->branches & 1u << branch))
		attempt = attempt->next;
	return attempt && attempt->has_rung;
}

static verdict_t judge(call_t *call, tm_cell_t *t, struct answerer from)
{
	const struct answerer *first = &call->answerer;
	uint64_t identity = from.tag + (uint64_t)from.branch;

	/* tm drops it while the call is suspended, and it comes again. */
	if(!first->tag && t->uas.status < 200 && (t->flags & T_ASYNC_SUSPENDED))
		return RELAY;
	if(!first->tag && t->uas.status < 200) {
		call->answerer = from;
		/* Or else tm would drop it, as coming after the branch's end. */
		if(t->uac[from.branch].last_received >= 300)
			t->uac[from.branch].last_received = 100;
		return RELAY;
	}
	/* Two ways to one callee make one dialog, which a BYE would end. */
	if(first->tag == from.tag
			&& (first->branch == from.branch || first->contact == from.contact))
		return RELAY;
	if(call->hung_up == identity)
		return ACKNOWLEDGE;
	call->hung_up = identity;
	return HANG_UP;
}

static void send_own(
		tm_cell_t *t, sip_msg_t *response, const char *method, long cseq)
{
	own_request_within(t->uas.request, response,
			&(own_request_t){.method = method,
					.cseq = cseq,
					.headers = SPAN_NONE,
					.body = SPAN_NONE});
}

static bool may_pass(tm_cell_t *t, int branch, sip_msg_t *response)
{
	call_t *call = call_of(t);
	long cseq = message_cseq(response), used;
	verdict_t verdict;

	if(!call || !call->emergency.urn.text[0] || branch < 0)
		return true;
	transaction_lock(t);
	verdict = judge(call, t, answerer_of(response, branch));
	used = has_rung(call, branch) ? EARLY_REQUESTS : 0;
	transaction_unlock(t);
	if(verdict != RELAY)
		send_own(t, response, "ACK", cseq);
	if(verdict == HANG_UP) {
		send_own(t, response, "BYE", cseq + used + 1);
		stats_count(STAT_late_answers);
	}
	return verdict == RELAY;
}

/* It runs before the script and tm, which is the only place where a 2xx can be
 * dropped. */
static int on_response(sip_msg_t *response, unsigned flags, void *unused)
{
	int branch = -1;
	tm_cell_t *t;
	bool passes;

	if(response->REPLY_STATUS / 100 != 2
			|| get_cseq(response)->method_id != METHOD_INVITE)
		return 1;
	/* The flag leaves the transaction's callbacks for tm's own match. */
	response->msg_flags |= FL_TM_RPL_MATCHED;
	tm_api.t_check(response, &branch);
	response->msg_flags &= ~FL_TM_RPL_MATCHED;
	if(!(t = transaction_current()))
		return 1;
	passes = may_pass(t, branch, response);
	tm_api.t_sett(t, branch);
	tm_api.t_unref(response);
	return passes;
}

bool late_answer_init(void)
{
	return register_script_cb(on_response, PRE_SCRIPT_CB | ONREPLY_CB, NULL)
		   == 0;
}
