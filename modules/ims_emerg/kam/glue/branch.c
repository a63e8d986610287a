/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "branch.h"

#include "core/timer.h"

bool branch_is_open(const tm_cell_t *t, int branch)
{
	return t->uas.status < 200 && t->uac[branch].last_received < 200;
}

int branch_status(const tm_cell_t *t, int branch)
{
	return t->uac[branch].last_received;
}

sip_msg_t *branch_response(const tm_cell_t *t, int branch)
{
	sip_msg_t *response = t->uac[branch].reply;

	return response == FAKED_REPLY ? NULL : response;
}

bool branch_has_responded(const tm_cell_t *t, int branch)
{
	return t->uac[branch].request.flags & F_RB_REPLIED;
}

bool branch_has_timed_out(const tm_cell_t *t, int branch)
{
	return t->uac[branch].request.flags & F_RB_TIMEOUT;
}

bool branch_is_cancelled(const tm_cell_t *t, int branch)
{
	return t->uac[branch].request.flags & F_RB_CANCELED;
}

span_t branch_uri(const tm_cell_t *t, int branch)
{
	return span_of_str(t->uac[branch].uri);
}

flow_t branch_destination(const tm_cell_t *t, int branch)
{
	struct dest_info to = t->uac[branch].request.dst;
	flow_t flow = {.proto = to.proto};

	/* A suspension is a branch too, and has no address. */
	if(!to.to.s.sa_family)
		return flow;
	su2ip_addr(&flow.address, &to.to);
	flow.port = su_getport(&to.to);
	return flow;
}

/* Takes the branch's timer out of Kamailio's lists. False if it is not running,
 * or is just firing. */
static bool take_timer(struct retr_buf *request)
{
	if(!request->t_active || timer_del(&request->timer) < 0)
		return false;
	timer_reinit(&request->timer);
	return true;
}

/* tm reads a changed deadline only when the old one comes, so its timer has to
 * be moved as well. */
void branch_expire(tm_cell_t *t, int branch)
{
	struct retr_buf *request = &t->uac[branch].request;

	if(TICKS_LE(request->fr_expire, get_ticks_raw()) || !take_timer(request))
		return;
	request->fr_expire = get_ticks_raw();
	request->timer.flags &= ~F_TIMER_FAST;
	timer_add(&request->timer, 1);
}

void branch_reopen(tm_cell_t *t, int branch)
{
	if(t->uac[branch].last_received >= 300)
		t->uac[branch].last_received = 100;
}

void branch_hide_timeout(tm_cell_t *t, int branch)
{
	if(t->uac[branch].reply == FAKED_REPLY)
		t->uac[branch].reply = NULL;
}

void branch_stop_retransmitting(tm_cell_t *t, int branch)
{
	struct retr_buf *request = &t->uac[branch].request;

	stop_rb_retr(request);
}

bool branch_retransmit_to(tm_cell_t *t, int branch, const struct dest_info *to)
{
	struct retr_buf *request = &t->uac[branch].request;

	if(!take_timer(request))
		return false;
	request->dst = *to;
	request->flags &= ~F_RB_RETR_DISABLED;
	request->retr_expire = get_ticks_raw();
	/* tm keeps the interval to the following retransmission in the timer's
	 * data. */
	request->timer.data = (void *)(uintptr_t)t->rt_t1_timeout_ms;
	timer_add(&request->timer, 1);
	return true;
}

bool branch_has_own_failure_route(const tm_cell_t *t, int branch)
{
	return t->uac[branch].on_branch_failure;
}

void branch_pass_on_routes(tm_cell_t *t, int branch)
{
	t->on_failure = t->uac[branch].on_failure;
	transaction_rearm_branch_route(t);
}

void branch_disarm_failure_route(tm_cell_t *t, int branch)
{
	t->on_failure = 0;
	t->uac[branch].on_failure = 0;
}

/* One letter of the next hop's URI cannot be parsed. */
void branch_refuse_to_build(sip_msg_t *request)
{
	if(request->dst_uri.len)
		request->dst_uri.len = 1;
}
