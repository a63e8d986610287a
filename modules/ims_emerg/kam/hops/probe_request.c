/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "probe_request.h"

#include <inttypes.h>

#include "core/parser/parse_cseq.h"

#include "../runtime/clock.h"

#define PREFIX "emerg-probe."

static const char *via_transport(char proto)
{
	switch(proto) {
		case PROTO_UDP:
			return "UDP";
		case PROTO_TCP:
			return "TCP";
		case PROTO_TLS:
			return "TLS";
		default:
			return "SCTP";
	}
}

void probe_request_write(
		text_t *out, const endpoint_t *endpoint, const struct dest_info *route)
{
	static unsigned serial;
	char self[URI_MAX], via[URI_MAX], id[64];
	text_t sent_by = TEXT_ON(via), unique = TEXT_ON(id);
	span_t from = message_own_uri(self);
	flow_t to = endpoint->address;

	to.proto = route->proto;
	message_write_socket(&sent_by, route->send_sock);
	text_printf(&unique, "%" PRIx64 ".%lx-%x", endpoint->probe.secret,
			clock_ms(), ++serial);
	text_put(out, "OPTIONS ");
	flow_write_uri(out, &to);
	text_printf(out,
			" SIP/2.0\r\nVia: SIP/2.0/%s "
			"%s;branch=z9hG4bK%s;rport\r\nMax-Forwards: 70\r\nFrom: "
			"<%.*s>;tag=%x\r\nTo: <",
			via_transport(route->proto), via, id, SPAN_FMT(from), serial);
	flow_write_uri(out, &to);
	text_printf(out, ">\r\nCall-ID: " PREFIX "%s@", id);
	flow_write(out, &endpoint->address);
	text_put(out, "\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n");
}

bool probe_request_read_answer(
		sip_msg_t *response, span_t *key, uint64_t *secret)
{
	span_t id = message_call_id(response);

	if(!span_eat(&id, PREFIX)
			|| get_cseq(response)->method_id != METHOD_OPTIONS)
		return false;
	if(!span_to_uint(span_cut(&id, "."), 16, secret))
		return false;
	span_cut(&id, "@");
	*key = id;
	return true;
}
