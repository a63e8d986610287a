/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "relay.h"

#include "../glue/reply.h"
#include "../glue/tcp_limits.h"
#include "../runtime/memory.h"
#include "admission.h"
#include "call.h"
#include "hang_up.h"

/* A caller can fill the memory with any request that we relay. So once memory
 * is no longer ample, each new transaction counts against its source. */
static bool must_be_counted(const sip_msg_t *msg, const call_t *call)
{
	/* call_open() has admitted it. */
	if(call && call_is_emergency(call))
		return false;
	/* What ends something always passes. */
	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_BYE | METHOD_CANCEL))
		return false;
	return !transaction_current() && !memory_is_ample();
}

/* If tm fails to make a transaction, it frees the call. So that is looked up
 * anew. */
static bool prepare_next_attempt(sip_msg_t *msg)
{
	const call_t *call = call_current();

	CALL_DBG(msg, "the request could not be sent");
	if(!call || !call->role || !call->role->prepare_next)
		return false;
	return transaction_current() && call->role->prepare_next(msg);
}

/* tm relays nothing once the CANCEL has come, which is no failure of the call.
 */
static bool answer_if_cancelled(sip_msg_t *msg)
{
	tm_cell_t *t = transaction_current();

	if(!t || !transaction_is_cancelled(t))
		return false;
	transaction_lock(t);
	if(!transaction_has_final_answer(t))
		reply_send(msg, 487, "Request Terminated", SPAN_NONE, SPAN_NONE);
	transaction_unlock(t);
	return true;
}

static bool relay(sip_msg_t *msg)
{
	if(must_be_counted(msg, call_current())) {
		int made;

		if(!admission_allows(msg, false))
			return false;
		made = tm_api.t_newtran(msg);
		/* 0 is a retransmission, which tm has dealt with. */
		if(made <= 0)
			return made == 0;
		open_calls_add(transaction_current(), admission_source(msg), false);
	}
	if(msg->REQ_METHOD == METHOD_BYE)
		return delivery_relay(msg) || hang_up_forward_bye(msg);
	while(!delivery_relay(msg)) {
		if(answer_if_cancelled(msg))
			return true;
		if(!prepare_next_attempt(msg))
			return false;
	}
	return true;
}

bool relay_request(sip_msg_t *msg)
{
	const call_t *call = call_current();
	bool is_sent;

	if((call && call_is_emergency(call)) || message_tag(msg, "To").len)
		tcp_limits_open_reserve();
	is_sent = relay(msg);
	tcp_limits_close_reserve();
	return is_sent;
}
