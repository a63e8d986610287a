/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sent_request.h"

#include "core/socket_info.h"

#include "branch.h"

static span_t text_of(const tm_cell_t *t, int branch)
{
	const struct retr_buf *request = &t->uac[branch].request;

	if(!request->buffer)
		return SPAN_NONE;
	return (span_t){request->buffer, (size_t)request->buffer_len};
}

/* Takes the next line, with its line break. It is empty at the end of the
 * headers. */
static span_t next_line(span_t *rest)
{
	span_t line = *rest;

	span_cut(rest, "\n");
	line.len -= rest->len;
	if(line.len && char_in(line.s[0], "\r\n"))
		return SPAN_NONE;
	return line;
}

span_t sent_request_header(const tm_cell_t *t, int branch, const char *name)
{
	span_t rest = text_of(t, branch);

	for(span_t line = next_line(&rest); line.len; line = next_line(&rest))
		if(span_eat(&line, name) && span_eat(&line, ":"))
			return span_trim(line);
	return SPAN_NONE;
}

/* Gives the end of what it wrote. */
static char *overwrite(char *at, span_t text)
{
	memmove(at, text.s, text.len);
	return at + text.len;
}

bool sent_request_move_to_udp(tm_cell_t *t, int branch, const flow_t *to)
{
	const char *via =
			span_find(text_of(t, branch), SPAN("\nVia: SIP/2.0/TCP "));
	const struct socket_info *used = t->uac[branch].request.dst.send_sock;
	struct ip_addr local = used->address;
	struct socket_info *same_port = find_si(&local, used->port_no, PROTO_UDP);
	struct dest_info route;

	if(!via || !flow_find_socket(to, &route))
		return false;
	if(same_port)
		route.send_sock = same_port;
	if(!branch_retransmit_to(t, branch, &route))
		return false;
	overwrite((char *)via + strlen("\nVia: SIP/2.0/"), SPAN("UDP"));
	return true;
}

bool sent_request_cancel_repeats(span_t name)
{
	static const char *const names[] = {"From", "f", "To", "t", "Call-ID", "i",
			"CSeq", "Route", "Max-Forwards"};

	for(size_t i = 0; i < COUNT_OF(names); i++)
		if(span_is(span_trim(name), names[i]))
			return true;
	return false;
}

void sent_request_shorten(tm_cell_t *t, int branch)
{
	const span_t last_lines = SPAN("Content-Length: 0\r\n\r\n");
	struct retr_buf *request = &t->uac[branch].request;
	span_t rest = text_of(t, branch);
	bool keeps = false, has_via = false;
	char *end = request->buffer;

	if(!is_invite(t) || rest.len <= LONG_FOR_TM)
		return;
	branch_stop_retransmitting(t, branch);
	end += next_line(&rest).len;
	for(span_t line = next_line(&rest); line.len; line = next_line(&rest)) {
		bool is_our_via = !has_via && span_starts(line, "Via:");
		bool is_continuation = char_in(line.s[0], " \t");
		span_t value = line;

		if(!is_continuation)
			keeps = is_our_via
					|| sent_request_cancel_repeats(span_cut(&value, ":"));
		if(is_our_via)
			has_via = true;
		if(keeps)
			end = overwrite(end, line);
	}
	if(end - request->buffer < LONG_FOR_TM - (long)last_lines.len)
		end = overwrite(end, last_lines);
	request->buffer_len = (int)(end - request->buffer);
}
