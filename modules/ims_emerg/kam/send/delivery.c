/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "delivery.h"

#include "core/dset.h"
#include "core/parser/parse_cseq.h"
#include "core/script_cb.h"
#include "core/xavp.h"

#include "../hops/next_hop.h"
#include "../runtime/clock.h"
#include "../runtime/memory.h"
#include "branch_tasks.h"
#include "long_request.h"
#include "parking.h"

/* Edits may add this much. */
#define GROWTH 16384
/* With our headers a longer one fits no datagram, and makes the next hop close
 * the connection that other calls share. */
#define LONGEST_REQUEST (MESSAGE_MAX - 2048)
/* RFC 3261 Timer B. */
#define LATEST_ANSWER_MS 32000

/* Responses so close together say no more of a hop than the first. */
#define SAME_MOMENT_MS 20

static str xavp_name = str_init("ims_emerg_delivery");

/* While delivery_relay() is at work, for a hop that takes TCP. */
static bool may_use_tcp;

static bool has_no_failure_route;
static delivery_t *(*find_in_call)(void);

static span_t next_hop_of(sip_msg_t *request)
{
	return span_of_str(*GET_NEXT_HOP(request));
}

static void send_to(sip_msg_t *request, const flow_t *address)
{
	char buffer[URI_MAX];
	text_t uri = TEXT_ON(buffer);

	flow_write_uri(&uri, address);
	set_dst_uri(request, &(str){buffer, (int)uri.len});
}

static next_hop_result_t choose(
		const delivery_t *delivery, span_t uri, flow_t *address)
{
	bool has_tried = delivery && delivery->is_retrying && delivery->tried.port;
	next_hop_result_t result =
			next_hop_choose(uri, has_tried ? &delivery->tried : NULL, address);

	if(result != NEXT_HOP_UNRESOLVED || has_tried || !delivery
			|| !delivery->fallback.port)
		return result;
	*address = delivery->fallback;
	return NEXT_HOP_RESOLVED;
}

/* A branch that another has replaced must not be the one whose answer the
 * script sees. */
static void forget_replaced_branches(tm_cell_t *t, int branch)
{
	for(int i = 0; i < branch; i++)
		if(t->uac[i].reply == FAKED_REPLY)
			t->uac[i].reply = NULL;
}

static bool went_over_tcp_by_choice(const delivery_t *delivery, tm_cell_t *t)
{
	return delivery->is_on_tcp && is_invite(t)
		   && t->uac[delivery->branch].request.dst.proto == PROTO_TCP;
}

static bool is_worth_retrying(delivery_t *delivery, tm_cell_t *t)
{
	const struct retr_buf *request = &t->uac[delivery->branch].request;
	bool was_silent =
			(request->flags & (F_RB_TIMEOUT | F_RB_REPLIED)) == F_RB_TIMEOUT;
	next_hop_result_t result;

	if(!delivery->next_hop[0] || (t->flags & T_CANCELED) || !was_silent)
		return false;
	if(went_over_tcp_by_choice(delivery, t)) {
		long_request_note_fallback(&delivery->address);
		return true;
	}
	if(delivery->tried.port)
		return false;
	if(!delivery->is_parked) {
		delivery->tried = delivery->address;
		if(is_invite(t))
			endpoint_note(&delivery->address, ENDPOINT_WAS_SILENT);
	}
	result = choose(delivery, span_of(delivery->next_hop), &(flow_t){0});
	return result == NEXT_HOP_RESOLVED
		   || (result == NEXT_HOP_PENDING && delivery->is_parked);
}

/* With a new branch under way, tm runs no failure route for this one. */
static void on_branch_failure(tm_cell_t *t, int type, struct tmcb_params *event)
{
	delivery_t *delivery = *event->param;
	int branch = tm_api.t_gett_branch();

	has_no_failure_route = !t->uac[branch].on_branch_failure;
	if(branch != delivery->branch)
		return;
	forget_replaced_branches(t, branch);
	delivery->is_retrying = true;
	if(is_worth_retrying(delivery, t)
			&& message_set_target(event->req, span_of_str(t->uac[branch].uri),
					span_of(delivery->next_hop))) {
		ticks_t timeout = t->fr_timeout;

		t->on_failure = t->uac[branch].on_failure;
		t->on_branch = t->on_branch_delayed;
		/* The hop has had its time once, and is most likely dead. */
		if(went_over_tcp_by_choice(delivery, t))
			t->fr_timeout /= 2;
		delivery_relay(event->req);
		t->fr_timeout = timeout;
	}
	delivery->is_retrying = false;
}

/* For our callback's sake tm would run the script's route too, and under KEMI
 * complain that there is none. */
static int before_branch_failure_route(
		sip_msg_t *msg, unsigned flags, void *unused)
{
	bool skips = has_no_failure_route;

	has_no_failure_route = false;
	return !skips;
}

bool delivery_init(delivery_t *(*of_current_call)(void))
{
	find_in_call = of_current_call;
	long_request_init();
	parking_init();
	return register_script_cb(before_branch_failure_route,
				   PRE_SCRIPT_CB | BRANCH_FAILURE_CB, NULL)
		   == 0;
}

static void on_branch(delivery_t *delivery, tm_cell_t *t, sip_msg_t *request)
{
	next_hop_result_t result;
	bool is_named;

	if(!delivery->is_retrying)
		delivery->tried.port = 0;
	delivery->branch = t->nr_of_outgoings;
	delivery->address.port = 0;
	delivery->noted_at = 0;
	delivery->is_on_tcp = may_use_tcp;
	delivery->next_hop[0] = '\0';
	result = choose(delivery, next_hop_of(request), &delivery->address);
	delivery->is_parked =
			(result == NEXT_HOP_PENDING || result == NEXT_HOP_UNRESOLVED)
			&& parking_place();
	is_named = delivery->is_parked || result == NEXT_HOP_RESOLVED;
	if(!is_named && !may_use_tcp)
		return;
	span_copy(next_hop_of(request), delivery->next_hop,
			sizeof(delivery->next_hop));
	if(may_use_tcp)
		request->msg_flags |= FL_MTU_TCP_FB;
	if(is_named)
		send_to(request,
				delivery->is_parked ? parking_place() : &delivery->address);
	if(!delivery->watches_failures)
		delivery->watches_failures =
				tm_api.register_tmcb(NULL, t, TMCB_ON_BRANCH_FAILURE,
						on_branch_failure, delivery, NULL)
				> 0;
}

static bool wait_for_name(const branch_task_t *task, tm_cell_t *t)
{
	const delivery_t *delivery = task->subject;

	if(task->branch == delivery->branch
			&& next_hop_choose(span_of(delivery->next_hop), NULL, &(flow_t){0})
					   == NEXT_HOP_PENDING)
		return transaction_branch_is_open(t, task->branch);
	return branch_task_expire(task, t);
}

static void on_sent(delivery_t *delivery, tm_cell_t *t, int branch)
{
	struct retr_buf *request = &t->uac[branch].request;

	if(delivery->is_parked && branch == delivery->branch) {
		stop_rb_retr(request);
		branch_task_start(&(branch_task_t){
				wait_for_name, t->hash_index, t->label, branch, 0, delivery});
		return;
	}
	delivery->sent |= 1u << branch;
	if(may_use_tcp && request->dst.proto == PROTO_TCP)
		long_request_watch(t, branch);
}

static void on_response(delivery_t *delivery, tm_cell_t *t, sip_msg_t *response)
{
	int branch = tm_api.t_gett_branch();
	long now = clock_ms();

	if(branch < 0 || get_cseq(response)->method_id == METHOD_CANCEL)
		return;
	transaction_lock(t);
	if(response->REPLY_STATUS >= 200)
		delivery->settled |= 1u << branch;
	if(branch == delivery->branch && delivery->address.port
			&& now - delivery->noted_at > SAME_MOMENT_MS) {
		delivery->noted_at = now;
		endpoint_note(&delivery->address, ENDPOINT_ANSWERED_REQUEST);
	}
	long_request_shorten(t, branch);
	transaction_unlock(t);
}

void delivery_hear(
		delivery_t *delivery, tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(type == TMCB_REQUEST_FWDED)
		on_branch(delivery, t, event->req);
	else if(type == TMCB_RESPONSE_IN)
		on_response(delivery, t, event->rpl);
	else if(type == TMCB_REQUEST_SENT && event->flags == TMCB_NONE_F)
		on_sent(delivery, t, event->branch);
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event)
{
	delivery_t *delivery = delivery_current();

	if(delivery)
		delivery_hear(delivery, t, type, event);
}

delivery_t *delivery_current(void)
{
	delivery_t *of_call = find_in_call();
	const sr_xavp_t *xavp = of_call ? NULL : xavp_get(&xavp_name, NULL);

	return xavp && xavp->val.type == SR_XTYPE_SPTR ? xavp->val.v.vptr : of_call;
}

void delivery_clear(delivery_t *delivery)
{
	memset(delivery, 0, offsetof(delivery_t, next_hop) + 1);
}

delivery_t *delivery_open(sip_msg_t *msg)
{
	delivery_t *delivery = delivery_current();

	if(delivery || !(delivery = shm_malloc(sizeof(*delivery))))
		return delivery;
	delivery_clear(delivery);
	if(tm_api.register_tmcb(msg, NULL, DELIVERY_EVENTS, on_event, NULL, NULL)
					> 0
			&& xavp_add_value(&xavp_name,
					&(sr_xval_t){.type = SR_XTYPE_SPTR, .v.vptr = delivery},
					NULL))
		return delivery;
	shm_free(delivery);
	return NULL;
}

/* It has no transaction, so it cannot wait. If it is lost the 2xx comes again,
 * and by then the name is known. */
static void prepare_ack(sip_msg_t *msg, next_hop_result_t result,
		const flow_t *address, const flow_t *fallback)
{
	if(result != NEXT_HOP_RESOLVED)
		address = fallback && fallback->port ? fallback : parking_place();
	if(address)
		send_to(msg, address);
}

bool delivery_prepare(sip_msg_t *msg, const flow_t *fallback)
{
	flow_t address;
	next_hop_result_t result =
			next_hop_choose(next_hop_of(msg), NULL, &address);
	bool is_named = result != NEXT_HOP_NO_SIP && result != NEXT_HOP_ADDRESS;
	delivery_t *delivery;

	if(msg->REQ_METHOD == METHOD_ACK && is_named)
		prepare_ack(msg, result, &address, fallback);
	else if(!(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL))
			&& (is_named || msg->len + GROWTH > LONG_FOR_TM)
			&& (delivery = delivery_open(msg)) && fallback)
		delivery->fallback = *fallback;
	return true;
}

static bool takes_tcp(sip_msg_t *msg, flow_t *address)
{
	next_hop_result_t result;

	if((msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL)) || !msg->content_length)
		return false;
	result = choose(delivery_current(), next_hop_of(msg), address);
	return (result == NEXT_HOP_ADDRESS || result == NEXT_HOP_RESOLVED)
		   && endpoint_at(address).takes_tcp;
}

static bool relay_with_tcp_allowed(sip_msg_t *msg)
{
	snd_flags_t usual = msg->fwd_send_flags;
	bool is_sent;

	/* From the address that it would have over UDP, which the hop knows us by.
	 */
	msg->fwd_send_flags.f |= SND_F_FORCE_SOCKET;
	may_use_tcp = true;
	is_sent = tm_api.t_relay(msg, NULL, NULL) > 0;
	may_use_tcp = false;
	msg->fwd_send_flags = usual;
	msg->msg_flags &= ~FL_MTU_TCP_FB;
	return is_sent;
}

bool delivery_relay(sip_msg_t *msg)
{
	tm_cell_t *t;
	flow_t address;

	/* Kamailio would look a URN's last part up in DNS. */
	if(span_starts(next_hop_of(msg), "urn:") || msg->len > LONGEST_REQUEST)
		return false;
	if(!delivery_current())
		delivery_prepare(msg, NULL);
	if(takes_tcp(msg, &address) && delivery_open(msg)) {
		if(relay_with_tcp_allowed(msg))
			return true;
		if(!(t = transaction_current())
				|| t->uac[delivery_current()->branch].request.dst.proto
						   != PROTO_TCP)
			return false;
		long_request_note_fallback(&address);
		ruri_mark_new();
		t->on_branch = t->on_branch_delayed;
	}
	return tm_api.t_relay(msg, NULL, NULL) > 0;
}

static bool may_answer_late(const branch_task_t *task, tm_cell_t *t)
{
	const delivery_t *delivery = task->subject;

	return (delivery->sent & ~delivery->settled)
		   && clock_ms() - task->began < LATEST_ANSWER_MS && memory_is_ample();
}

void delivery_await_late_answers(delivery_t *delivery, const tm_cell_t *t)
{
	if(is_invite(t) && (delivery->sent & ~delivery->settled))
		branch_task_start(&(branch_task_t){
				may_answer_late, t->hash_index, t->label, 0, 0, delivery});
}
