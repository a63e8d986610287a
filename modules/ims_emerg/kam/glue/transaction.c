/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "transaction.h"

#include "core/pt.h"
#include "core/timer.h"

#include "../message/flow.h"

tm_cell_t *transaction_current(void)
{
	tm_cell_t *t = tm_api.t_gett();

	return t == T_UNDEFINED ? NULL : t;
}

/* tm does not export its own functions for this, and counts the nesting in the
 * transaction. */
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

/* tm tells of relaying only below 300, so a refusal is edited as it comes in.
 */
static void on_response(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->rpl && event->rpl != FAKED_REPLY
			&& (type == TMCB_RESPONSE_IN) == (event->code >= 300))
		((response_edit_f *)*event->param)(t->uas.request, event->rpl);
}

bool transaction_edit_responses(sip_msg_t *request, response_edit_f *edit)
{
	return request->REQ_METHOD == METHOD_ACK
		   || tm_api.register_tmcb(request, NULL,
					  TMCB_RESPONSE_IN | TMCB_RESPONSE_FWDED, on_response,
					  (void *)edit, NULL)
					  > 0;
}

/* Behind NAT that port may be another phone's. */
void transaction_outlast_connection(tm_cell_t *t)
{
	sip_msg_t *request = t->uas.request;
	flow_t source = flow_of(request), named;
	destination_t via = {span_of_str(request->via1->host),
			(unsigned short)request->via1->port, PROTO_TCP};

	if(source.proto == PROTO_TCP
			&& (!flow_of_destination(&via, &named)
					|| flow_same_host(&named, &source)
					|| message_is_trusted(request)))
		su_setport(&t->uas.response.dst.to, via.port ? via.port : SIP_PORT);
}

bool transaction_branch_is_open(const tm_cell_t *t, int branch)
{
	return t->uas.status < 200 && t->uac[branch].last_received < 200;
}

/* A timer that is about to fire cannot be taken, and needs no moving. */
static bool take_timer(struct retr_buf *request)
{
	if(!request->t_active || timer_del(&request->timer) < 0)
		return false;
	timer_reinit(&request->timer);
	return true;
}

/* tm reads a changed deadline only when the old one comes, so its timer has to
 * be moved as well. */
void transaction_expire_branch(tm_cell_t *t, int branch)
{
	struct retr_buf *request = &t->uac[branch].request;

	if(TICKS_LE(request->fr_expire, get_ticks_raw()) || !take_timer(request))
		return;
	request->fr_expire = get_ticks_raw();
	request->timer.flags &= ~F_TIMER_FAST;
	timer_add(&request->timer, 1);
}

bool transaction_retransmit_to(
		tm_cell_t *t, int branch, const struct dest_info *to)
{
	struct retr_buf *request = &t->uac[branch].request;

	if(!take_timer(request))
		return false;
	request->dst = *to;
	request->flags &= ~F_RB_RETR_DISABLED;
	request->retr_expire = get_ticks_raw();
	/* It holds the interval until the retransmission after that one. */
	request->timer.data = (void *)(uintptr_t)t->rt_t1_timeout_ms;
	timer_add(&request->timer, 1);
	return true;
}
