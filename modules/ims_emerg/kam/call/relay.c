/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "relay.h"

#include "../runtime/memory.h"
#include "admission.h"
#include "call.h"

/* A caller can fill the memory with any request that we relay. What ends
 * something always passes. */
static bool must_be_counted(const sip_msg_t *msg, const call_t *call)
{
	return !(call && call->emergency.urn.text[0])
		   && !(msg->REQ_METHOD & (METHOD_ACK | METHOD_BYE | METHOD_CANCEL))
		   && !transaction_current() && !memory_is_ample();
}

bool relay_request(sip_msg_t *msg)
{
	const call_t *call = call_current();

	if(must_be_counted(msg, call)) {
		int made = admission_allows(msg, false) ? tm_api.t_newtran(msg) : -1;
		/* 0 is a retransmission, which tm has dealt with. */
		if(made <= 0)
			return made == 0;
		open_calls_add(transaction_current(), admission_source(msg), false);
	}
	while(!delivery_relay(msg))
		if(!call || !call->role || !call->role->prepare_next
				|| !transaction_current() || !call->role->prepare_next(msg))
			return false;
	return true;
}
