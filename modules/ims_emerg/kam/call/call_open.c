/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call_open.h"

#include "../message/facts.h"
#include "../runtime/log_limit.h"
#include "admission.h"
#include "call_events.h"
#include "detection.h"

typedef enum
{
	IS_REFUSED,
	IS_ADMITTED,
	IS_RETRANSMITTED
} admission_t;

static call_t *begin(sip_msg_t *msg)
{
	const emergency_t *emergency = detection_of(msg);
	call_t *call = call_events_listen(msg) ? call_new() : NULL;

	if(!call) {
		LOG_LIMITED(LOG_NO_MEMORY, LM_ERR,
				"no shared memory for an emergency call\n");
		return NULL;
	}
	if(emergency)
		call->emergency = *emergency;
	return call;
}

/* Each request is judged once, however often the script asks. */
static admission_t admit(sip_msg_t *msg)
{
	static admission_t verdict;

	if(!facts_first_use(msg, FACT_ADMITTED))
		return verdict;
	if(!transaction_current() && open_calls_have_request(msg)) {
		CALL_DBG(msg, "the request is a retransmission");
		verdict = IS_RETRANSMITTED;
	} else {
		verdict = admission_allows(msg, true) ? IS_ADMITTED : IS_REFUSED;
	}
	return verdict;
}

call_t *call_open(sip_msg_t *msg)
{
	call_t *call = call_current();
	admission_t verdict;

	if(call && open_call_is_evicted(call->entry)) {
		CALL_DBG(msg, "it was ended to make room, and goes no further");
		return NULL;
	}
	if(call || !detection_of(msg))
		return call;
	verdict = admit(msg);
	if(verdict == IS_REFUSED)
		return NULL;
	call = begin(msg);
	if(call)
		call->is_retransmission = verdict == IS_RETRANSMITTED;
	return call;
}

call_t *call_open_any(sip_msg_t *msg)
{
	if(call_current() || detection_of(msg))
		return call_open(msg);
	return begin(msg);
}
