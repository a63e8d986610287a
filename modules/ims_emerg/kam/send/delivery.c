/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "delivery.h"

#include "core/dset.h"
#include "core/parser/parse_cseq.h"
#include "core/script_cb.h"
#include "core/xavp.h"

#include "../glue/lingering.h"
#include "../glue/sent_request.h"
#include "../hops/next_hop.h"
#include "../message/facts.h"
#include "../runtime/clock.h"
#include "../runtime/memory.h"
#include "branch_tasks.h"
#include "kept_answers.h"
#include "long_request.h"
#include "parking.h"

/* Edits may add this many bytes to a request. */
#define GROWTH 16384
/* With our headers a longer request fits no datagram. Over TCP it makes the
 * next hop close the connection that other calls share. */
#define LONGEST_REQUEST (MESSAGE_MAX - 2048)
/* Of responses this close together only the first is noted with the endpoint,
 * which takes a lock. */
#define SAME_MOMENT_MS 20

static str xavp_name = str_init("ims_emerg_delivery");
static delivery_t *(*find_in_call)(void);

/* Set while relay_with_tcp_allowed() is in tm, for the callbacks that tm runs
 * meanwhile. */
static bool may_use_tcp;

/* Set from on_branch_failure() until tm asks before_branch_failure_route(). */
static bool skips_branch_failure_route;

static span_t next_hop_of(sip_msg_t *request)
{
	return span_of_str(*GET_NEXT_HOP(request));
}

static void send_to(sip_msg_t *request, const flow_t *address)
{
	char buffer[URI_MAX];
	text_t uri = TEXT_ON(buffer);

	flow_write_uri(&uri, address);
	CALL_DBG(request, "%s is sent to %s", PRINTABLE(next_hop_of(request)),
			buffer);
	message_note_edit(set_dst_uri(request, &(str){buffer, (int)uri.len}) == 0);
}

/* As next_hop_choose(), but with what this delivery has tried and its fallback.
 * `delivery` may be NULL. */
static next_hop_result_t choose(
		const delivery_t *delivery, span_t uri, flow_t *address)
{
	next_hop_result_t result;

	if(delivery && delivery->is_retrying && delivery->tried.port)
		return next_hop_choose(uri, &delivery->tried, address);
	result = next_hop_choose(uri, NULL, address);
	if(result == NEXT_HOP_UNRESOLVED && delivery && delivery->fallback.port) {
		*address = delivery->fallback;
		return NEXT_HOP_RESOLVED;
	}
	return result;
}

static bool was_moved_to_tcp(const delivery_t *delivery, const tm_cell_t *t)
{
	if(!delivery->may_be_on_tcp || !transaction_is_invite(t))
		return false;
	return branch_destination(t, delivery->branch).proto == PROTO_TCP;
}

/* Notes that the latest branch has failed. True if the same hop is worth
 * another: over UDP, at its second address, or now that its name is resolved.
 */
static bool plan_retry(delivery_t *delivery, const tm_cell_t *t)
{
	next_hop_result_t result;
	flow_t unused;

	if(!delivery->next_hop[0] || transaction_is_cancelled(t))
		return false;
	if(!branch_has_timed_out(t, delivery->branch)
			|| branch_has_responded(t, delivery->branch))
		return false;
	if(was_moved_to_tcp(delivery, t) && !delivery->has_missed_probes) {
		long_request_note_fallback(&delivery->address);
		return true;
	}
	/* Two addresses of one hop are the most that a call waits for. */
	if(delivery->tried.port)
		return false;
	if(!delivery->is_parked) {
		delivery->tried = delivery->address;
		if(transaction_is_invite(t))
			endpoint_note(&delivery->address, ENDPOINT_WAS_SILENT);
	}
	result = choose(delivery, span_of(delivery->next_hop), &unused);
	if(result == NEXT_HOP_PENDING)
		return delivery->is_parked;
	return result == NEXT_HOP_RESOLVED;
}

/* Starts another branch to the same hop. While that is under way, tm runs no
 * failure route for the one that it replaces. */
static void retry(delivery_t *delivery, tm_cell_t *t, sip_msg_t *request)
{
	long timeout = transaction_silence_timeout(t);
	int failed = delivery->branch;

	CALL_DBG(request, "branch %d got no response, so %s is tried another way",
			failed, PRINTABLE(span_of(delivery->next_hop)));
	if(!message_set_target(
			   request, branch_uri(t, failed), span_of(delivery->next_hop)))
		return;
	branch_pass_on_routes(t, failed);
	/* This address has had its full time over TCP, and is most likely dead. */
	if(was_moved_to_tcp(delivery, t))
		transaction_set_silence_timeout(t, timeout / 2);
	delivery_relay(request);
	transaction_set_silence_timeout(t, timeout);
}

static void on_branch_failure(tm_cell_t *t, int type, struct tmcb_params *event)
{
	delivery_t *delivery = *event->param;
	int branch = tm_api.t_gett_branch();

	skips_branch_failure_route = !branch_has_own_failure_route(t, branch);
	if(branch != delivery->branch)
		return;
	/* The script must see the outcome of this branch, and not the timeout of
	 * one that it replaced. */
	for(int earlier = 0; earlier < branch; earlier++)
		branch_hide_timeout(t, earlier);
	delivery->is_retrying = true;
	if(plan_retry(delivery, t))
		retry(delivery, t, event->req);
	delivery->is_retrying = false;
}

/* Because of our callback, tm runs a branch failure route even if the script
 * has armed none, and KEMI then logs an error. Giving 0 prevents that. */
static int before_branch_failure_route(
		sip_msg_t *msg, unsigned flags, void *unused)
{
	bool skips = skips_branch_failure_route;

	skips_branch_failure_route = false;
	return skips ? 0 : 1;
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

static void watch_failures(delivery_t *delivery, tm_cell_t *t)
{
	if(delivery->watches_failures)
		return;
	if(tm_api.register_tmcb(NULL, t, TMCB_ON_BRANCH_FAILURE, on_branch_failure,
			   delivery, NULL)
			> 0)
		delivery->watches_failures = true;
}

/* Gives a new branch an IP address, so that tm does not ask DNS itself. */
static void on_branch(delivery_t *delivery, tm_cell_t *t, sip_msg_t *request)
{
	next_hop_result_t result;
	bool lacks_address, is_named;

	if(!delivery->is_retrying)
		delivery->tried.port = 0;
	delivery->branch = transaction_branch_count(t);
	delivery->address.port = 0;
	delivery->noted_at = 0;
	delivery->is_shortened = false;
	delivery->has_missed_probes = false;
	delivery->may_be_on_tcp = may_use_tcp;
	delivery->next_hop[0] = '\0';

	result = choose(delivery, next_hop_of(request), &delivery->address);
	lacks_address = result == NEXT_HOP_PENDING || result == NEXT_HOP_UNRESOLVED;
	delivery->is_parked = lacks_address && parking_place();
	is_named = delivery->is_parked || result == NEXT_HOP_RESOLVED;
	if(!is_named && !may_use_tcp)
		return;

	/* There is a second way to this hop, should the branch fail. */
	span_copy(next_hop_of(request), delivery->next_hop,
			sizeof(delivery->next_hop));
	watch_failures(delivery, t);
	if(may_use_tcp)
		request->msg_flags |= FL_MTU_TCP_FB;
	if(delivery->is_parked) {
		CALL_DBG(request,
				"the next hop has no address, so its branch is parked");
		send_to(request, parking_place());
	} else if(is_named) {
		send_to(request, &delivery->address);
	}
}

/* Has a parked branch time out as soon as DNS has answered. on_branch_failure()
 * then goes on. */
static bool wait_for_name(const branch_task_t *task, tm_cell_t *t)
{
	const delivery_t *delivery = task->subject;
	flow_t unused;

	if(task->branch == delivery->branch
			&& next_hop_choose(span_of(delivery->next_hop), NULL, &unused)
					   == NEXT_HOP_PENDING)
		return branch_is_open(t, task->branch);
	return branch_task_expire(task, t);
}

static void on_sent(delivery_t *delivery, tm_cell_t *t, int branch)
{
	if(delivery->is_parked && branch == delivery->branch) {
		branch_stop_retransmitting(t, branch);
		branch_task_start(&(branch_task_t){.step = wait_for_name,
				.transaction = transaction_id(t),
				.branch = branch,
				.subject = delivery});
		return;
	}
	delivery->sent |= 1u << branch;
	if(may_use_tcp && branch_destination(t, branch).proto == PROTO_TCP)
		long_request_watch(t, branch);
}

void delivery_note_final(
		delivery_t *delivery, const tm_cell_t *t, int branch, int status)
{
	bool is_repeat = delivery->settled & (1u << branch);

	delivery->settled |= 1u << branch;
	if(is_repeat || (status < 300 && transaction_has_final_answer(t)))
		delivery->expects_repeats = true;
	/* A 3xx is an LRF's usual answer. */
	if(status >= 400)
		delivery->was_refused = true;
}

static void on_response(delivery_t *delivery, tm_cell_t *t, sip_msg_t *response)
{
	int branch = tm_api.t_gett_branch();
	long now = clock_ms();

	if(branch < 0 || get_cseq(response)->method_id == METHOD_CANCEL)
		return;
	transaction_lock(t);
	if(response->REPLY_STATUS >= 200)
		delivery_note_final(delivery, t, branch, (int)response->REPLY_STATUS);
	if(branch == delivery->branch && delivery->address.port
			&& now - delivery->noted_at > SAME_MOMENT_MS) {
		delivery->noted_at = now;
		endpoint_note(&delivery->address, ENDPOINT_ANSWERED_REQUEST);
	}
	if(sent_request_shorten(t, branch) && branch == delivery->branch)
		delivery->is_shortened = true;
	transaction_unlock(t);
}

/* Without its transaction a refusal is no longer retransmitted, and a response
 * would reach the caller as a second answer. */
static bool must_linger(const tm_cell_t *t, const void *subject)
{
	const delivery_t *delivery = subject;

	if(!transaction_is_invite(t) || !memory_is_ample())
		return false;
	if(transaction_awaits_ack(t))
		return true;
	if(!delivery)
		return false;
	if((delivery->sent & ~delivery->settled) || delivery->expects_repeats)
		return true;
	return delivery->was_refused && memory_is_plentiful();
}

static void on_response_ready(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->code >= 200)
		lingering_begin(t, (lingering_plan_t){must_linger, kept_answers_add,
								   delivery_current()});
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
	else if(type == TMCB_RESPONSE_READY)
		on_response_ready(t, type, event);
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
	const sr_xavp_t *xavp;

	if(of_call)
		return of_call;
	xavp = xavp_get(&xavp_name, NULL);
	return xavp && xavp->val.type == SR_XTYPE_SPTR ? xavp->val.v.vptr : NULL;
}

void delivery_clear(delivery_t *delivery)
{
	memset(delivery, 0, offsetof(delivery_t, next_hop) + 1);
}

/* The current delivery, begun as an XAVP if there is none. NULL with no memory.
 */
static delivery_t *open_delivery(sip_msg_t *msg)
{
	delivery_t *delivery = delivery_current();
	sr_xval_t value = {.type = SR_XTYPE_SPTR};

	if(delivery)
		return delivery;
	delivery = shm_malloc(sizeof(*delivery));
	if(!delivery)
		return NULL;
	delivery_clear(delivery);
	value.v.vptr = delivery;
	if(tm_api.register_tmcb(msg, NULL, DELIVERY_EVENTS, on_event, NULL, NULL)
					> 0
			&& xavp_add_value(&xavp_name, &value, NULL))
		return delivery;
	shm_free(delivery);
	return NULL;
}

/* An ACK has no transaction, so it cannot wait for DNS. With no address it is
 * parked, and so lost. The 2xx then comes again, and by that time the name is
 * known. */
static void prepare_ack(
		sip_msg_t *msg, const flow_t *resolved, const flow_t *fallback)
{
	if(resolved)
		send_to(msg, resolved);
	else if(fallback && fallback->port)
		send_to(msg, fallback);
	else if(parking_place())
		send_to(msg, parking_place());
}

void delivery_prepare(sip_msg_t *msg, const flow_t *fallback)
{
	flow_t address;
	next_hop_result_t result =
			next_hop_choose(next_hop_of(msg), NULL, &address);
	bool is_named = result != NEXT_HOP_NO_SIP && result != NEXT_HOP_ADDRESS;
	delivery_t *delivery;

	if(msg->REQ_METHOD == METHOD_ACK && is_named)
		prepare_ack(
				msg, result == NEXT_HOP_RESOLVED ? &address : NULL, fallback);
	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL))
		return;
	if(is_named || msg->len + GROWTH > LONG_FOR_TM)
		delivery = open_delivery(msg);
	else
		delivery = delivery_current();
	if(delivery && is_named && fallback)
		delivery->fallback = *fallback;
	if(!delivery && facts_first_use(msg, FACT_WATCHED))
		tm_api.register_tmcb(
				msg, NULL, TMCB_RESPONSE_READY, on_response_ready, NULL, NULL);
}

/* True if the request may be long, and its next hop is known to take TCP. */
static bool takes_tcp(sip_msg_t *msg, flow_t *address)
{
	next_hop_result_t result;

	if((msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL)) || !msg->content_length)
		return false;
	result = choose(delivery_current(), next_hop_of(msg), address);
	if(result != NEXT_HOP_ADDRESS && result != NEXT_HOP_RESOLVED)
		return false;
	return endpoint_at(address).takes_tcp;
}

static bool relay_with_tcp_allowed(sip_msg_t *msg)
{
	snd_flags_t usual = msg->fwd_send_flags;
	bool is_sent;

	/* The connection must come from the address that UDP would use, which is
	 * the one that the hop knows us by. */
	msg->fwd_send_flags.f |= SND_F_FORCE_SOCKET;
	may_use_tcp = true;
	is_sent = tm_api.t_relay(msg, NULL, NULL) > 0;
	may_use_tcp = false;
	msg->fwd_send_flags = usual;
	msg->msg_flags &= ~FL_MTU_TCP_FB;
	return is_sent;
}

/* After relay_with_tcp_allowed() has failed: tries UDP, if TCP was the cause.
 */
static bool fall_back_to_udp(sip_msg_t *msg, const flow_t *address)
{
	tm_cell_t *t = transaction_current();

	if(!t
			|| branch_destination(t, delivery_current()->branch).proto
					   != PROTO_TCP)
		return false;
	CALL_DBG(msg, "TCP has failed, so the request goes over UDP");
	long_request_note_fallback(address);
	ruri_mark_new();
	transaction_rearm_branch_route(t);
	return tm_api.t_relay(msg, NULL, NULL) > 0;
}

bool delivery_relay(sip_msg_t *msg)
{
	flow_t address;

	/* Kamailio would look the last part of a URN up in DNS. */
	if(span_starts(next_hop_of(msg), "urn:")) {
		CALL_DBG(msg, "not relayed, as nothing has named a next hop");
		return false;
	}
	if(msg->len > LONGEST_REQUEST) {
		CALL_DBG(msg, "not relayed, as its %u bytes are too many", msg->len);
		return false;
	}
	if(!delivery_current())
		delivery_prepare(msg, NULL);
	if(takes_tcp(msg, &address) && open_delivery(msg)) {
		CALL_DBG(msg, "the next hop takes TCP, should the request be long");
		return relay_with_tcp_allowed(msg) || fall_back_to_udp(msg, &address);
	}
	return tm_api.t_relay(msg, NULL, NULL) > 0;
}
