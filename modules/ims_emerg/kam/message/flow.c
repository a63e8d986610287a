/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "flow.h"

#include "core/forward.h"
#include "core/parser/parse_uri.h"
#include "core/resolve.h"
#include "core/socket_info.h"

flow_t flow_of(const sip_msg_t *msg)
{
	const socket_info_t *socket = msg->rcv.bind_address;

	return (flow_t){.address = msg->rcv.src_ip,
			.local_address = socket ? socket->address : msg->rcv.dst_ip,
			.port = msg->rcv.src_port,
			.local_port = socket ? socket->port_no : msg->rcv.dst_port,
			.proto = msg->rcv.proto};
}

static const char *transport_of(const flow_t *flow)
{
	return flow->proto == PROTO_WSS ? "ws"
									: get_proto_name((unsigned)flow->proto);
}

static void write_address(text_t *out, const flow_t *flow)
{
	struct ip_addr address = flow->address;

	text_put(out, ip_addr2strz(&address));
	text_put(out, ":");
	text_add_number(out, flow->port);
}

void flow_write(text_t *out, const flow_t *flow)
{
	text_put(out, transport_of(flow));
	text_put(out, ":");
	write_address(out, flow);
}

void flow_write_uri(text_t *out, const flow_t *flow)
{
	text_put(out, "sip:");
	write_address(out, flow);
	text_put(out, ";transport=");
	text_put(out, transport_of(flow));
}

bool uri_destination(span_t text, destination_t *to)
{
	struct sip_uri uri;

	if(parse_uri((char *)text.s, (int)text.len, &uri) < 0)
		return false;
	if(uri.type != SIP_URI_T && uri.type != SIPS_URI_T)
		return false;
	*to = (destination_t){span_of_str(uri.host), uri.port_no, (char)uri.proto};
	if(uri.type == SIPS_URI_T && uri.proto != PROTO_WS)
		to->proto = PROTO_TLS;
	return true;
}

flow_t flow_to(const struct ip_addr *address, unsigned short port, char proto)
{
	flow_t flow = {.address = *address,
			.local_address = {.af = address->af, .len = address->len},
			.port = port,
			.proto = proto};

	if(!flow.proto)
		flow.proto = PROTO_UDP;
	if(!flow.port)
		flow.port = proto == PROTO_TLS ? SIPS_PORT : SIP_PORT;
	return flow;
}

bool flow_of_destination(const destination_t *to, flow_t *flow)
{
	str host = str_of_span(to->host);
	const struct ip_addr *address = str2ip(&host);

	if(!address)
		address = str2ip6(&host);
	if(!address)
		return false;
	*flow = flow_to(address, to->port, to->proto);
	return true;
}

bool flow_parse_uri(span_t text, flow_t *flow)
{
	destination_t to;

	return uri_destination(text, &to) && flow_of_destination(&to, flow);
}

bool flow_same_host(const flow_t *one, const flow_t *other)
{
	return ip_addr_cmp(&one->address, &other->address);
}

bool flow_same_port(const flow_t *one, const flow_t *other)
{
	return one->port == other->port && flow_same_host(one, other);
}

bool flow_swap_transport(flow_t *flow)
{
	if(flow->proto != PROTO_UDP && flow->proto != PROTO_TCP)
		return false;
	flow->proto = flow->proto == PROTO_UDP ? PROTO_TCP : PROTO_UDP;
	return true;
}

bool flow_is_source(const flow_t *server, const sip_msg_t *request)
{
	flow_t source = flow_of(request), listener;

	if(flow_same_port(server, &source))
		return true;
	if(source.proto == PROTO_UDP || !request->via1)
		return false;
	/* A connection comes from any port, so only Via tells which server on that
	 * host has made it. */
	listener = flow_to(
			&source.address, (unsigned short)request->via1->port, source.proto);
	return flow_same_port(server, &listener);
}

bool flow_find_socket(const flow_t *flow, struct dest_info *to)
{
	struct ip_addr address = flow->address;

	init_dest_info(to);
	to->proto = flow->proto;
	if(init_su(&to->to, &address, flow->port) != 0)
		return false;
	to->send_sock = get_send_socket(NULL, &to->to, to->proto);
	return to->send_sock != NULL;
}

bool flow_set_target(sip_msg_t *msg, const flow_t *flow)
{
	struct ip_addr local = flow->local_address;
	char buffer[URI_MAX];
	text_t uri = TEXT_ON(buffer);

	flow_write_uri(&uri, flow);
	if(flow->local_port)
		set_force_socket(msg,
				find_si(&local, flow->local_port, (unsigned short)flow->proto));
	return message_set_target(msg, SPAN_NONE, text_span(&uri));
}
