/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "media.h"

#include "../call/open_calls.h"
#include "../glue/fake_message.h"
#include "../glue/rtpengine.h"
#include "../glue/rtpengine_health.h"
#include "../glue/script_route.h"
#include "../glue/transaction.h"
#include "../message/body_parts.h"
#include "../policy/rx_dialogs.h"
#include "../runtime/params.h"
#include "agreed_sdp.h"
#include "dialogs.h"

#define MAY_OFFER (METHOD_INVITE | METHOD_UPDATE | METHOD_PRACK)

bool media_init(void)
{
	if(!*params.end_route || script_route_exists(params.end_route))
		return rtpengine_bind();
	LM_ERR("end_route (EMERG_END_HOOK) is \"%s\", but there is no such route\n",
			params.end_route);
	return false;
}

static sdp_step_t step_of_request(sip_msg_t *request)
{
	if(!(request->REQ_METHOD & (MAY_OFFER | METHOD_ACK))
			|| !body_may_hold_sdp(request))
		return SDP_NONE;
	return request->REQ_METHOD == METHOD_ACK
						   || (request->REQ_METHOD == METHOD_PRACK
								   && dialogs_callee_has_offered(request))
				   ? SDP_ANSWER
				   : SDP_OFFER;
}

static sdp_step_t step_of_response(sip_msg_t *request, sip_msg_t *response)
{
	if(response->REPLY_STATUS >= 300 || !body_sdp(response).len)
		return SDP_NONE;
	if(step_of_request(request) == SDP_OFFER)
		return SDP_ANSWER;
	return request->REQ_METHOD == METHOD_INVITE ? SDP_OFFER : SDP_NONE;
}

sdp_step_t media_step(sip_msg_t *msg)
{
	const tm_cell_t *t = transaction_current();

	if(message_is_request(msg))
		return step_of_request(msg);
	if(!t || !transaction_request(t))
		return SDP_NONE;
	return step_of_response(transaction_request(t), msg);
}

static bool pass(sip_msg_t *msg, sdp_step_t step)
{
	return step == SDP_OFFER ? rtpengine_pass_offer(msg)
							 : step == SDP_ANSWER && rtpengine_pass_answer(msg);
}

static void tell_pcrf(sip_msg_t *request, sip_msg_t *response)
{
	sdp_step_t step = step_of_response(request, response);

	if(step != SDP_NONE)
		rx_dialogs_note_sdp(request, response, step == SDP_OFFER);
	if(response->REPLY_STATUS / 100 == 2 && !message_tag(request, "To").len)
		rx_dialogs_note_answer(response);
}

static void anchor_response(sip_msg_t *request, sip_msg_t *response)
{
	if(pass(response, step_of_response(request, response))) {
		agreed_sdp_note(request, "From");
		agreed_sdp_note(response, "To");
	}
	tell_pcrf(request, response);
}

static void on_outcome(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->code < 300)
		return;
	if(*event->param)
		agreed_sdp_restore(transaction_request(t));
	rx_dialogs_note_refusal(transaction_request(t));
}

/* True if it may be anchored. An offer that went direct must have its answer go
 * direct too. */
static bool follow(sip_msg_t *request)
{
	sdp_step_t step = step_of_request(request);
	bool passed = pass(request, step), has_rx = params.rx,
		 is_in_dialog = message_tag(request, "To").len,
		 anchors = passed
				   || (step == SDP_NONE && request->REQ_METHOD == METHOD_INVITE
						   && *params.rtpengine_flags
						   && (is_in_dialog || !rtpengine_is_silent()));

	if(passed && step == SDP_ANSWER)
		agreed_sdp_note(request, "From");
	if(is_in_dialog && step != SDP_NONE)
		rx_dialogs_note_sdp(request, request, step == SDP_OFFER);
	if(is_in_dialog && step == SDP_OFFER && (passed || has_rx))
		tm_api.register_tmcb(request, NULL, TMCB_RESPONSE_READY, on_outcome,
				passed ? "anchored" : NULL, NULL);
	if(anchors || (has_rx && (request->REQ_METHOD & MAY_OFFER)))
		transaction_edit_responses(
				request, anchors ? anchor_response : tell_pcrf);
	return anchors;
}

static void end(sip_msg_t *request, bool may_be_anchored)
{
	if(may_be_anchored)
		rtpengine_release(request);
	agreed_sdp_forget(request);
	if(*params.end_route)
		script_route_run(params.end_route, request);
}

/* After the BYE of an early dialog another callee may answer. If none does, the
 * INVITE's failure is the end. */
static bool ends_call(sip_msg_t *request)
{
	return request->REQ_METHOD == METHOD_BYE
		   && !open_calls_find_ringing(message_call_id(request),
				   message_tag(request, "From"), &(transaction_id_t){0});
}

bool media_follow_dialog(sip_msg_t *request)
{
	if(!dialogs_is_emergency(request))
		return false;
	if(ends_call(request)) {
		end(request, true);
		rx_dialogs_end(request);
	}
	follow(request);
	return true;
}

bool media_follow_call(media_state_t *state, sip_msg_t *request)
{
	if(state->is_followed || request->REQ_METHOD != METHOD_INVITE)
		return false;
	state->is_followed = true;
	state->may_be_anchored = follow(request);
	return true;
}

static bool end_failed(sip_msg_t *invite, const void *context)
{
	const media_state_t *state = context;

	end(invite, state->may_be_anchored);
	return true;
}

/* It works on a copy of the INVITE. tm's is in shared memory, and other modules
 * hang private memory on what they parse. */
void media_note_failure(const media_state_t *state, const sip_msg_t *invite)
{
	if(state->is_followed)
		fake_message_use(
				(span_t){invite->buf, invite->len}, invite, end_failed, state);
}
