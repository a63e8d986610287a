/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "phone_path.h"

#include "core/socket_info.h"

#include "../glue/connection.h"
#include "../glue/transaction.h"
#include "../glue/usrloc.h"
#include "../runtime/memory.h"
#include "registrations.h"

/* A Contact may name anyone, so only the phone's own address counts. */
static bool move_to_contact(span_t contact, flow_t *flow)
{
	flow_t listener;

	if(!flow_parse_uri(contact, &listener) || !flow_same_host(&listener, flow)
			|| (listener.proto != PROTO_UDP && listener.proto != PROTO_TCP))
		return false;
	flow->port = listener.port;
	flow->proto = listener.proto;
	return true;
}

/* Of the flow's users, the one that the request is for. A caller that has not
 * registered has only its dialog's Contact. */
static bool replace_connection(sip_msg_t *msg, span_t target, flow_t *flow)
{
	json_t *bindings = registrations_of_port(*flow), *binding;
	span_t contact = record_text(json_array_get(bindings, 0), "contact");
	bool is_moved;
	size_t i;

	json_array_foreach(bindings, i, binding) {
		if(uri_same_address(record_text(binding, "contact"), target))
			contact = record_text(binding, "contact");
	}
	is_moved = move_to_contact(contact, flow)
			   || (message_tag(msg, "To").len && move_to_contact(target, flow));
	json_decref(bindings);
	/* The port that we listen on is in use, so a new connection cannot come
	 * from it. */
	if(flow->proto == PROTO_TCP)
		flow->local_port = 0;
	return is_moved;
}

/* False if that is the flow as it is. */
static bool find_way(sip_msg_t *msg, flow_t *flow)
{
	span_t target = span_of_str(msg->first_line.u.request.uri);
	usrloc_contact_t stored;
	uri_t uri;

	if(usrloc_find(
			   flow, uri_parse(target, &uri) ? uri.host : SPAN_NONE, &stored)
			&& stored.association.port) {
		*flow = stored.association;
		return true;
	}
	return flow->proto == PROTO_TCP && connection_state(flow) == CONNECTION_GONE
		   && replace_connection(msg, target, flow);
}

bool phone_path_set_target(sip_msg_t *msg, const flow_t *flow)
{
	flow_t way = *flow;

	find_way(msg, &way);
	return flow_set_target(msg, &way);
}

/* TS 33.203 7.1: over UDP they go from our client port to the phone's server
 * port, which only a transaction can be told. While memory is short they go
 * back the way that the request came, which has an association too. */
bool phone_path_secure_responses(sip_msg_t *msg)
{
	usrloc_contact_t stored;
	flow_t *way = &stored.association;
	struct socket_info *socket;
	tm_cell_t *t;

	if(!usrloc_find_sender(msg, &stored) || !way->port)
		return true;
	/* ipsec_forward() does that to the phone's own requests. */
	if(msg->force_send_socket
			&& msg->force_send_socket->port_no == way->local_port)
		reset_force_socket(msg);
	if(msg->rcv.proto != PROTO_UDP || msg->REQ_METHOD == METHOD_ACK)
		return true;
	msg->msg_flags |= FL_FORCE_RPORT;
	if(!transaction_current() && memory_is_ample()
			&& tm_api.t_newtran(msg) == 0)
		return false;
	t = transaction_current();
	socket = find_si(&way->local_address, way->local_port, PROTO_UDP);
	if(t && socket)
		transaction_redirect_responses(t, socket, way->port);
	return true;
}

static void mend_target(sip_msg_t *request)
{
	flow_t flow;

	if(flow_parse_uri(span_of_str(*GET_NEXT_HOP(request)), &flow)
			&& find_way(request, &flow))
		flow_set_target(request, &flow);
}

static void on_branch(tm_cell_t *t, int type, struct tmcb_params *event)
{
	mend_target(event->req);
}

/* Now for the socket, which tm does not take from a callback; and then for the
 * port, which the script may change. */
bool phone_path_secure_request(sip_msg_t *msg)
{
	mend_target(msg);
	return tm_api.register_tmcb(
				   msg, NULL, TMCB_REQUEST_FWDED, on_branch, NULL, NULL)
		   > 0;
}
