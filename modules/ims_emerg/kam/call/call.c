/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call.h"

#include "core/pt.h"
#include "core/route.h"

#include "../glue/prometheus.h"
#include "../hops/endpoints.h"
#include "../message/facts.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../send/own_request.h"
#include "../state/route_set.h"
#include "../state/signing.h"
#include "admission.h"
#include "detection.h"
#include "session_timer.h"

/* RFC 3261 Timer H. */
#define ACK_TIMEOUT 32000

/* Enough for a role and three attempts. */
#define ARENA_SIZE 2048

static str xavp_name = str_init("ims_emerg_call");

static call_t *call_in(const sr_xavp_t *xavp)
{
	return xavp && xavp->val.type == SR_XTYPE_DATA ? xavp->val.v.data->p : NULL;
}

call_t *call_current(void)
{
	return call_in(xavp_get(&xavp_name, NULL));
}

call_t *call_of(tm_cell_t *t)
{
	return t->xavps_list ? call_in(xavp_get(&xavp_name, t->xavps_list)) : NULL;
}

/* A role's state follows its link. */
struct role_link
{
	struct role_link *next;
	const role_t *role;
};

bool call_set_role(call_t *call, const role_t *role)
{
	struct role_link *link = call->roles;

	while(link && link->role != role)
		link = link->next;
	if(!link
			&& (link = arena_take(
						&call->arena, sizeof(*link) + role->state_size))) {
		memset(link + 1, 0, role->state_size);
		*link = (struct role_link){call->roles, role};
		call->roles = link;
	}
	if(!link) {
		LOG_LIMITED(LOG_NO_MEMORY, LM_ERR,
				"no shared memory for an emergency call\n");
		return false;
	}
	call->role = role;
	call->role_state = link + 1;
	return true;
}

static void free_call(void *data, sr_xavp_sfree_f free_shared)
{
	call_t *call = data;

	for(struct role_link *link = call->roles; link; link = link->next) {
		call->role_state = link + 1;
		if(link->role->on_end)
			link->role->on_end(call, free_shared);
	}
	arena_free(&call->arena, free_shared);
}

static const struct ua_client *last_branch(
		const call_t *call, const tm_cell_t *t)
{
	const attempt_t *attempt = call->current;
	int last = t ? t->nr_of_outgoings - 1 : -1;
	bool is_suspension = attempt->is_lookup && !attempt->to.uri.len;

	return last >= 0 && (is_suspension || (attempt->branches & 1u << last))
				   ? &t->uac[last]
				   : NULL;
}

static bool has_response(const struct ua_client *branch)
{
	return branch && branch->reply && branch->reply != FAKED_REPLY;
}

static void end_attempt(call_t *call, const tm_cell_t *t)
{
	const struct ua_client *branch = last_branch(call, t);
	attempt_t *attempt = call->current;
	bool went_nowhere = attempt->branches && call->delivery->is_parked;

	if(attempt->outcome != ATTEMPT_OPEN || open_call_is_evicted(call->entry))
		return;
	if(has_response(branch)) {
		attempt_note_outcome(attempt, ATTEMPT_ANSWERED, branch->last_received);
	} else if(branch && (branch->request.flags & F_RB_TIMEOUT)
			  && !went_nowhere) {
		attempt->was_mute = !(branch->request.flags & F_RB_REPLIED);
		attempt_note_outcome(attempt, ATTEMPT_SILENT, 408);
	} else if(!t || !(t->flags & T_CANCELED)) {
		/* Over UDP it can only be the request's fault, or ours. */
		attempt->was_mute = branch && branch->request.dst.proto != PROTO_UDP;
		attempt_note_outcome(attempt, ATTEMPT_UNREACHABLE, 0);
	} else {
		return;
	}
	/* Only an INVITE must be answered at once. */
	if(attempt->was_mute && attempt->branches && t && is_invite(t)) {
		endpoint_note(&call->delivery->address, ENDPOINT_WAS_SILENT);
		if(!attempt->is_lookup)
			endpoint_note(&call->delivery->address, ENDPOINT_IS_IN_DOUBT);
	}
	if(call->role && call->role->on_attempt_failure)
		call->role->on_attempt_failure(call, attempt, t && is_invite(t));
}

sip_msg_t *call_end_attempt(call_t *call, int *status)
{
	const tm_cell_t *t = transaction_current();
	const struct ua_client *branch;

	*status = 0;
	if(!call->current)
		return NULL;
	end_attempt(call, t);
	*status = call->current->status;
	branch = last_branch(call, t);
	return call->current->outcome == ATTEMPT_ANSWERED && has_response(branch)
				   ? branch->reply
				   : NULL;
}

/* An attempt that was given up on can still answer in time. */
static void note_response(call_t *call, const tm_cell_t *t, int status)
{
	unsigned branch = 1u << tm_api.t_gett_branch();

	if(t->uas.status >= 200)
		return;
	for(attempt_t *attempt = call->attempts; status >= 200 && attempt;
			attempt = attempt->next) {
		if(attempt->branches & branch) {
			attempt->outcome = ATTEMPT_OPEN;
			attempt->delay = attempt == call->current || attempt->has_rung
									 ? attempt->delay
									 : -1;
			call->current = attempt;
		}
	}
	attempt_note_outcome(call->current,
			status < 200 ? ATTEMPT_OPEN : ATTEMPT_ANSWERED, status);
}

static void count_in(call_t *call, tm_cell_t *t, sip_msg_t *request)
{
	call->transaction = t;
	if(!call->entry && t && call->emergency.urn.text[0])
		call->entry = open_calls_add(t, admission_source(request),
				!call->role || !call->role->leaves_dialog);
}

/* tm runs this once for each branch, on a private copy of the edits. That is
 * what lets each attempt start from the request as it came. */
static void on_branch(call_t *call, tm_cell_t *t, sip_msg_t *request)
{
	unsigned branch = 1u << t->nr_of_outgoings;

	count_in(call, t, request);
	transaction_outlast_connection(t);
	open_call_note_branch(
			call->entry, t->nr_of_outgoings, &call->delivery->address);
	if(!call->current)
		return;
	/* One that could not be built leaves its number to the next. */
	for(attempt_t *attempt = call->attempts; attempt; attempt = attempt->next)
		attempt->branches &= ~branch;
	call->current->branches |= branch;
	if(call->role && call->role->edit_branch)
		call->role->edit_branch(call, request);
}

static void on_relayed(call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	int status = (int)response->REPLY_STATUS;

	if(status < 200 && call->ring_timeout)
		t->fr_inv_timeout = MS_TO_TICKS((ticks_t)call->ring_timeout);
	note_response(call, t, status);
	if(is_invite(t) && call->ring_delay < 0 && !call_is_in_lookup(call)) {
		call->ring_delay = clock_ms() - call->began;
		if(call->emergency.urn.text[0])
			prometheus_observe("ims_emerg_ringing_seconds",
					(double)call->ring_delay / 1000);
	}
	if(is_invite(t)) {
		session_timer_limit(t->uas.request, response);
		own_request_expect_dialog(t->uas.request, response);
	}
	if(call->role && call->role->on_response)
		call->role->on_response(call, t, response);
}

static void on_refusal(const call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	for(const struct role_link *link = call->roles; link; link = link->next)
		if(link->role->edit_refusal)
			link->role->edit_refusal(t->uas.request, response);
}

static void on_failure(call_t *call, tm_cell_t *t, sip_msg_t *request)
{
	if(call->current)
		end_attempt(call, t);
	if(!t->uac[tm_api.t_get_picked_branch()].on_failure && call->role
			&& call->role->on_unhandled_failure)
		call->role->on_unhandled_failure(request);
}

/* The script may have answered without trying the attempt that was ready, or
 * without asking why that failed. */
static void note_final(
		call_t *call, tm_cell_t *t, sip_msg_t *request, int status)
{
	attempt_t *attempt = call->current;

	call->status = status;
	if(attempt && attempt->outcome == ATTEMPT_OPEN && !attempt->is_lookup) {
		if(!attempt->branches)
			attempt->started = 0;
		else if(!call->delivery->is_parked
				&& !(attempt->branches & call->delivery->sent))
			end_attempt(call, t);
	}
	open_call_note_final(call->entry, status < 300);
	if(call->role && call->role->on_final)
		call->role->on_final(call, request);
}

/* tm runs this after it has released its lock, and reads the status only then.
 * So two workers, one with a 180 and one with a 200, can both be here with the
 * 200. */
static void on_sending(call_t *call, tm_cell_t *t, int status)
{
	transaction_lock(t);
	if(!call->status) {
		/* The short timer that finds a dead hop would also cut off the
		 * retransmissions of a refusal. */
		if(status >= 300)
			t->fr_timeout = MS_TO_TICKS(ACK_TIMEOUT);
		note_final(call, t, t->uas.request, status);
		if(call->entry && !open_call_is_evicted(call->entry))
			delivery_await_late_answers(call->delivery, t);
	}
	transaction_unlock(t);
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event)
{
	call_t *call = call_current();

	if(!call)
		return;
	if(call->holds_delivery)
		delivery_hear(call->delivery, t, type, event);
	if(type == TMCB_REQUEST_FWDED)
		on_branch(call, t, event->req);
	else if(type == TMCB_RESPONSE_IN && event->code >= 300 && event->rpl
			&& event->rpl != FAKED_REPLY)
		on_refusal(call, t, event->rpl);
	else if(type == TMCB_ON_FAILURE)
		on_failure(call, t, event->req);
	else if(type == TMCB_RESPONSE_READY && event->code >= 200)
		on_sending(call, t, event->code);
	else if(type == TMCB_RESPONSE_FWDED && event->code > 100 && event->rpl
			&& event->rpl != FAKED_REPLY)
		on_relayed(call, t, event->rpl);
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

bool call_init(void)
{
	return delivery_init(find_delivery)
		   && sl_api.register_cb(&(sl_cbelem_t){
					  .type = SLCB_REPLY_READY, .cbf = on_stateless_reply})
					  == 0;
}

static call_t *begin(sip_msg_t *msg)
{
	/* The XAVP frees it by its first member. */
	struct
	{
		sr_data_t data;
		call_t call;
		delivery_t delivery;
		char arena[ARENA_SIZE];
	} *block = shm_malloc(sizeof(*block));
	delivery_t *earlier = delivery_current();

	if(block) {
		block->data = (sr_data_t){&block->call, free_call};
		block->call = (call_t){
				.arena = {block->arena, block->arena + ARENA_SIZE, NULL},
				.began = clock_ms(),
				.ring_delay = -1,
				.delivery = earlier ? earlier : &block->delivery,
				.holds_delivery = !earlier};
		delivery_clear(&block->delivery);
		if(detection_of(msg))
			block->call.emergency = *detection_of(msg);
		if(tm_api.register_tmcb(msg, NULL,
				   DELIVERY_EVENTS | TMCB_ON_FAILURE | TMCB_RESPONSE_FWDED
						   | TMCB_RESPONSE_READY,
				   on_event, NULL,
				   NULL) > 0
				&& xavp_add_value(&xavp_name,
						&(sr_xval_t){
								.type = SR_XTYPE_DATA, .v.data = &block->data},
						NULL))
			return &block->call;
		shm_free(block);
	}
	LOG_LIMITED(
			LOG_NO_MEMORY, LM_ERR, "no shared memory for an emergency call\n");
	return NULL;
}

call_t *call_open(sip_msg_t *msg)
{
	static bool is_retransmission, is_admitted;
	call_t *call = call_current();

	if(call || !detection_of(msg))
		return call && !open_call_is_evicted(call->entry) ? call : NULL;
	if(facts_first_use(msg, FACT_ADMITTED)) {
		is_retransmission =
				!transaction_current() && open_calls_have_request(msg);
		is_admitted = is_retransmission || admission_allows(msg, true);
	}
	if(is_admitted && (call = begin(msg)))
		call->is_retransmission = is_retransmission;
	return call;
}

call_t *call_open_any(sip_msg_t *msg)
{
	return call_current() || detection_of(msg) ? call_open(msg) : begin(msg);
}

attempt_t *call_add_attempt(
		call_t *call, attempt_t *after, const target_text_t *to)
{
	return attempt_insert(&call->arena, &call->attempts, after, to);
}

bool call_begin_lookup(
		call_t *call, sip_msg_t *msg, const char *name, span_t uri, int timeout)
{
	attempt_t *attempt = attempt_insert(&call->arena, &call->lookups, NULL,
			&(target_text_t){.id = span_of(name), .uri = uri});

	if(!attempt)
		return false;
	attempt->is_lookup = true;
	route_set_hold_parameters(msg);
	count_in(call, transaction_current(), msg);
	call_start_attempt(call, msg, attempt, timeout, timeout, 0);
	return true;
}

void call_end_lookup(call_t *call, bool succeeded)
{
	attempt_note_outcome(call->current,
			succeeded ? ATTEMPT_ANSWERED : ATTEMPT_FAILED, succeeded ? 200 : 0);
}

bool call_has_attempt(const call_t *call, span_t uri)
{
	for(const attempt_t *attempt = call->attempts; attempt;
			attempt = attempt->next)
		if(span_equals(attempt->to.uri, uri))
			return true;
	return false;
}

void call_start_attempt(call_t *call, sip_msg_t *msg, attempt_t *attempt,
		int silence, int progress, int ring)
{
	call->current = attempt;
	call->ring_timeout = ring;
	attempt->started = clock_ms();

	tm_api.set_fr(msg, (unsigned)progress, (unsigned)silence);
}

void call_make_icid(call_t *call)
{
	static unsigned serial;
	text_t text = TEXT_ON(call->icid);

	text_add_digits(&text, signing_boot_id(), 16, 16);
	text_put(&text, "-");
	text_add_digits(&text, (uint64_t)process_no, 16, 1);
	text_put(&text, "-");
	text_add_digits(&text, ++serial, 16, 1);
}
