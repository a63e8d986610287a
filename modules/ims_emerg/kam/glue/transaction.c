/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "transaction.h"

#include "core/forward.h"
#include "core/pt.h"
#include "core/timer.h"

/* Two years of ticks, and half of what tm can compare. */
#define NEVER ((ticks_t)1 << 30)

transaction_id_t transaction_id(const tm_cell_t *t)
{
	return (transaction_id_t){t->hash_index, t->label};
}

tm_cell_t *transaction_current(void)
{
	tm_cell_t *t = tm_api.t_gett();

	return t == T_UNDEFINED ? NULL : t;
}

bool transaction_ensure(sip_msg_t *request)
{
	return transaction_current() || tm_api.t_newtran(request) > 0;
}

tm_cell_t *transaction_hold(transaction_id_t id)
{
	tm_cell_t *t = NULL;

	if(tm_api.t_lookup_ident(&t, id.index, id.label) < 0)
		return NULL;
	return t;
}

void transaction_release(tm_cell_t *t)
{
	tm_api.unref_cell(t);
}

void transaction_leave(void)
{
	tm_api.t_sett(T_UNDEFINED, T_BR_UNDEFINED);
}

tm_cell_t *transaction_match(sip_msg_t *response, int *branch)
{
	*branch = -1;
	/* With this flag tm runs no callbacks. It does so at its own match. */
	response->msg_flags |= FL_TM_RPL_MATCHED;
	tm_api.t_check(response, branch);
	response->msg_flags &= ~FL_TM_RPL_MATCHED;
	return transaction_current();
}

void transaction_unmatch(tm_cell_t *t, int branch, sip_msg_t *response)
{
	/* A request of our own may have become the current transaction. */
	tm_api.t_sett(t, branch);
	tm_api.t_unref(response);
}

/* tm does not export its functions for this lock. It counts the nesting in the
 * transaction, and so must we. */
void transaction_lock(tm_cell_t *t)
{
	if(atomic_get(&t->reply_locker_pid) == my_pid()) {
		t->reply_rec_lock_level++;
		return;
	}
	lock(&t->reply_mutex);
	atomic_set(&t->reply_locker_pid, my_pid());
}

void transaction_unlock(tm_cell_t *t)
{
	if(t->reply_rec_lock_level) {
		t->reply_rec_lock_level--;
		return;
	}
	atomic_set(&t->reply_locker_pid, 0);
	unlock(&t->reply_mutex);
}

sip_msg_t *transaction_request(const tm_cell_t *t)
{
	return t->uas.request;
}

int transaction_status(const tm_cell_t *t)
{
	return (int)t->uas.status;
}

bool transaction_has_final_answer(const tm_cell_t *t)
{
	return t->uas.status >= 200;
}

bool transaction_is_invite(const tm_cell_t *t)
{
	return is_invite(t);
}

bool transaction_is_cancelled(const tm_cell_t *t)
{
	return t->flags & T_CANCELED;
}

bool transaction_is_suspended(const tm_cell_t *t)
{
	return t->flags & T_ASYNC_SUSPENDED;
}

int transaction_branch_count(const tm_cell_t *t)
{
	return t->nr_of_outgoings;
}

const sr_xavp_t *transaction_xavp(const tm_cell_t *t, str *name)
{
	/* With no list to start from, xavp_get() would search the current one. */
	return t->xavps_list ? xavp_get(name, t->xavps_list) : NULL;
}

long transaction_silence_timeout(const tm_cell_t *t)
{
	return (long)TICKS_TO_MS(t->fr_timeout);
}

void transaction_set_silence_timeout(tm_cell_t *t, long ms)
{
	t->fr_timeout = MS_TO_TICKS((ticks_t)ms);
}

tm_limits_t transaction_take_over_timers(tm_cell_t *t)
{
	ticks_t now = get_ticks_raw(), lifetime = t->end_of_life - now;
	tm_limits_t limits = {0, 0};

	if(t->fr_inv_timeout != NEVER)
		limits.progress = TICKS_TO_MS((long)t->fr_inv_timeout);
	if(lifetime < NEVER / 2)
		limits.lifetime = TICKS_TO_MS((long)lifetime);
	t->fr_inv_timeout = NEVER;
	t->end_of_life = now + NEVER;
	/* tm sets this only if it is 0. */
	t->uac[t->nr_of_outgoings].request.fr_expire = now + NEVER;
	return limits;
}

bool transaction_awaits_ack(const tm_cell_t *t)
{
	return t->uas.status >= 300 && t->uas.response.t_active;
}

bool transaction_relayed_answer(const tm_cell_t *t, relayed_answer_t *answer)
{
	const struct retr_buf *response = &t->uas.response;

	if(!is_invite(t) || t->uas.status / 100 != 2)
		return false;
	if(t->relayed_reply_branch < 0 || !response->buffer)
		return false;
	*answer = (relayed_answer_t){t->relayed_reply_branch,
			{response->buffer, (size_t)response->buffer_len}, response->dst};
	return true;
}

void transaction_repeat_response(tm_cell_t *t)
{
	struct retr_buf *response = &t->uas.response;

	if(response->buffer && response->dst.send_sock
			&& response->dst.proto == PROTO_UDP)
		msg_send(&response->dst, response->buffer, response->buffer_len);
}

void transaction_mark_cancelled(tm_cell_t *t)
{
	t->flags |= T_CANCELED;
}

bool transaction_has_failure_route(const tm_cell_t *t)
{
	return t->uac[tm_api.t_get_picked_branch()].on_failure;
}

void transaction_rearm_branch_route(tm_cell_t *t)
{
	t->on_branch = t->on_branch_delayed;
}

sip_msg_t *transaction_event_response(const struct tmcb_params *event)
{
	return event->rpl == FAKED_REPLY ? NULL : event->rpl;
}

/* tm runs TMCB_RESPONSE_FWDED only below 300, so a refusal is edited as it
 * comes in. */
static void on_response(tm_cell_t *t, int type, struct tmcb_params *event)
{
	response_edit_f *edit = (response_edit_f *)*event->param;
	sip_msg_t *response = transaction_event_response(event);
	int edited_at = event->code >= 300 ? TMCB_RESPONSE_IN : TMCB_RESPONSE_FWDED;

	if(response && type == edited_at)
		edit(t->uas.request, response);
}

bool transaction_edit_responses(sip_msg_t *request, response_edit_f *edit)
{
	const int events = TMCB_RESPONSE_IN | TMCB_RESPONSE_FWDED;

	if(request->REQ_METHOD == METHOD_ACK)
		return true;
	if(tm_api.register_tmcb(request, NULL, events, on_response, edit, NULL) > 0)
		return true;
	return request->REQ_METHOD == METHOD_BYE;
}

void transaction_redirect_responses(
		tm_cell_t *t, struct socket_info *socket, unsigned short port)
{
	t->uas.response.dst.send_sock = socket;
	su_setport(&t->uas.response.dst.to, port);
}

/* True if Via has another IP address than the request came from. */
static bool is_behind_nat(const sip_msg_t *request)
{
	destination_t via = {span_of_str(request->via1->host), 0, PROTO_TCP};
	flow_t source = flow_of(request), named;

	return flow_of_destination(&via, &named)
		   && !flow_same_host(&named, &source);
}

void transaction_outlast_connection(tm_cell_t *t)
{
	sip_msg_t *request = t->uas.request;
	int port = request->via1->port ? request->via1->port : SIP_PORT;

	if(request->rcv.proto != PROTO_TCP)
		return;
	/* At a NAT's address, the port in Via may be another phone's. */
	if(is_behind_nat(request) && !message_is_trusted(request))
		return;
	su_setport(&t->uas.response.dst.to, (unsigned short)port);
}
