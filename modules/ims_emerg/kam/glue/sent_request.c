/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sent_request.h"

#include "core/forward.h"
#include "core/socket_info.h"

#include "branch.h"

#define NO_BODY "Content-Length: 0\r\n\r\n"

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

/* Walks the header lines of an INVITE that its CANCEL and ACK repeat. */
typedef struct
{
	span_t rest;
	bool keeps, has_via;
} repeated_lines_t;

/* Empty after the last. */
static span_t next_repeated_line(repeated_lines_t *lines)
{
	for(;;) {
		span_t line = next_line(&lines->rest), value = line;
		bool is_our_via = !lines->has_via && span_starts(line, "Via:");

		if(!line.len)
			return line;
		if(!char_in(line.s[0], " \t"))
			lines->keeps =
					is_our_via
					|| sent_request_cancel_repeats(span_cut(&value, ":"));
		if(is_our_via)
			lines->has_via = true;
		if(lines->keeps)
			return line;
	}
}

bool sent_request_shorten(tm_cell_t *t, int branch)
{
	const span_t last_lines = SPAN(NO_BODY);
	struct retr_buf *request = &t->uac[branch].request;
	repeated_lines_t lines = {.rest = text_of(t, branch)};
	char *end = request->buffer;

	if(!is_invite(t) || lines.rest.len <= LONG_FOR_TM)
		return false;
	branch_stop_retransmitting(t, branch);
	end += next_line(&lines.rest).len;
	for(span_t line; (line = next_repeated_line(&lines)).len;)
		end = overwrite(end, line);
	if(end - request->buffer < LONG_FOR_TM - (long)last_lines.len)
		end = overwrite(end, last_lines);
	request->buffer_len = (int)(end - request->buffer);
	return true;
}

void sent_request_repeat(tm_cell_t *t, int branch)
{
	struct retr_buf *request = &t->uac[branch].request;

	if(request->buffer && request->dst.proto == PROTO_UDP)
		msg_send(&request->dst, request->buffer, request->buffer_len);
}

static bool needs_own_cancel(const tm_cell_t *t, int branch)
{
	const struct retr_buf *cancel = &t->uac[branch].local_cancel;

	if(!t->uac[branch].request.buffer || cancel->t_active)
		return false;
	if(t->uac[branch].request.dst.proto == PROTO_UDP)
		return true;
	/* A connection loses nothing, so only a CANCEL that tm could not build is
	 * missing. */
	return branch_has_responded(t, branch) && !cancel->buffer_len;
}

void sent_request_cancel(tm_cell_t *t, int branch)
{
	static char buffer[MESSAGE_MAX];
	text_t cancel = TEXT_ON(buffer);
	repeated_lines_t lines = {.rest = text_of(t, branch)};

	if(!needs_own_cancel(t, branch))
		return;
	text_put(&cancel, "CANCEL");
	text_add(&cancel, span_skip(next_line(&lines.rest), strlen("INVITE")));
	for(span_t line; (line = next_repeated_line(&lines)).len;) {
		const char *method = span_find(line, SPAN("INVITE"));

		if(method && span_starts(line, "CSeq"))
			text_printf(
					&cancel, "%.*sCANCEL\r\n", (int)(method - line.s), line.s);
		else
			text_add(&cancel, line);
	}
	text_put(&cancel, NO_BODY);
	if(!cancel.overflow)
		msg_send(&t->uac[branch].request.dst, buffer, (int)cancel.len);
}
