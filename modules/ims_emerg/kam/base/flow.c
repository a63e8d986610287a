/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "flow.h"

#include "core/parser/parse_uri.h"
#include "core/resolve.h"
#include "core/socket_info.h"

flow_t flow_of(const sip_msg_t *msg)
{
	const socket_info_t *socket = msg->rcv.bind_address;

	return (flow_t){msg->rcv.src_ip, socket ? socket->address : msg->rcv.dst_ip,
			msg->rcv.src_port, socket ? socket->port_no : msg->rcv.dst_port,
			msg->rcv.proto};
}

static const char *transport_of(const flow_t *flow)
{
	return flow->proto == PROTO_WSS ? "ws"
									: get_proto_name((unsigned)flow->proto);
}

void flow_write(text_t *out, const flow_t *flow)
{
	struct ip_addr address = flow->address;

	text_printf(out, "%s:%s:%u", transport_of(flow), ip_addr2strz(&address),
			flow->port);
}

void flow_write_uri(text_t *out, const flow_t *flow)
{
	struct ip_addr address = flow->address;

	text_printf(out, "sip:%s:%u;transport=%s", ip_addr2strz(&address),
			flow->port, transport_of(flow));
}

bool flow_parse_uri(span_t text, flow_t *flow)
{
	const struct ip_addr *address;
	struct sip_uri uri;

	if(parse_uri((char *)text.s, (int)text.len, &uri) < 0
			|| (!(address = str2ip(&uri.host))
					&& !(address = str2ip6(&uri.host))))
		return false;
	*flow = (flow_t){.address = *address,
			.local_address = {.af = address->af, .len = address->len},
			.port = uri.port_no,
			.proto = (char)uri.proto};
	return true;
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
