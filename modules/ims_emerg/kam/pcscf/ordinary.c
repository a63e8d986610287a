/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ordinary.h"

#include "../call/detection.h"
#include "../hops/next_hop.h"
#include "../runtime/params.h"
#include "../send/delivery.h"
#include "../state/route_set.h"
#include "caller.h"
#include "phone_path.h"
#include "texts.h"
#include "trust_boundary.h"

/* At each new transaction, so that it does not matter how the script sends a
 * text to its phone. What comes from no registered phone, and is no emergency,
 * is relayed only if it is the network's. */
static void on_request(tm_cell_t *t, int type, struct tmcb_params *event)
{
	const caller_t *caller;

	if(detection_of_sms(event->req) != SMS_OTHER || detection_of(event->req))
		return;
	caller = caller_of(event->req);
	if(!caller->normal && !caller->emergency
			&& !message_tag(event->req, "To").len)
		texts_note_delivery(event->req);
}

bool ordinary_init(void)
{
	return tm_api.register_tmcb(
				   NULL, NULL, TMCB_REQUEST_IN, on_request, NULL, NULL)
		   > 0;
}

void ordinary_keep_hops(void)
{
	next_hop_keep_as_source(span_of(params.core));
}

bool ordinary_is_from_network(sip_msg_t *msg)
{
	return next_hop_is_source(span_of(params.core), msg)
		   || subnet_list_has(span_of(params.network), message_source(msg));
}

static bool may_begin_dialog(const sip_msg_t *msg)
{
	return msg->REQ_METHOD & (METHOD_INVITE | METHOD_SUBSCRIBE | METHOD_REFER);
}

bool ordinary_to_core(sip_msg_t *msg)
{
	const caller_t *caller = caller_of(msg);
	token_t token = {.flow = flow_of(msg)};

	if(!caller_may_send(msg)
			|| !span_copy(span_of(params.core), token.hop, sizeof(token.hop))
			|| !message_set(msg, "Route", span_of(caller->service_route)))
		return false;
	if(may_begin_dialog(msg))
		route_set_record(msg, &token, NULL);
	if(!trust_boundary_from_phone(msg) || !caller_assert_identity(msg))
		return false;
	if(!message_set_target(msg, SPAN_NONE, span_of(params.core)))
		return false;
	delivery_prepare(msg, NULL);
	return true;
}

bool ordinary_to_phone(sip_msg_t *msg)
{
	token_t token;

	if(!token_read_path(msg, &token) || !ordinary_is_from_network(msg))
		return false;
	token.flags = TOKEN_PHONE_IS_CALLEE;
	route_set_note_previous_hop(&token, msg);
	if(may_begin_dialog(msg))
		route_set_record(msg, &token, NULL);
	return trust_boundary_to_phone(msg) && route_set_pop(msg)
		   && phone_path_set_target(msg, &token.flow);
}
