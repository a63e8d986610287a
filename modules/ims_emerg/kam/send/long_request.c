/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "long_request.h"

#include "core/cfg_core.h"
#include "core/socket_info.h"

#include "../hops/endpoints.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "branch_tasks.h"

/* For Route, our Via, and what an edit adds. */
#define OUR_SHARE 8192

/* Kamailio measures a request as it builds it, and moves it to TCP only if the
 * request is flagged. So this changes nothing for others. */
void long_request_init(void)
{
	if(!default_core_cfg.udp_mtu && !default_core_cfg.udp_mtu_try_proto)
		default_core_cfg.udp_mtu = LONG_FOR_UDP;
}

void long_request_note_fallback(const flow_t *to)
{
	endpoint_note(to, ENDPOINT_FAILED_TCP);
	stats_count(STAT_tcp_fallbacks);
}

static char *overwrite(char *at, span_t text)
{
	return (char *)memmove(at, text.s, text.len) + text.len;
}

/* As the same branch, which suits only if it can no longer arrive over TCP:
 * some servers would take the two for two calls. */
static bool move_to_udp(tm_cell_t *t, int branch, const flow_t *to)
{
	struct retr_buf *request = &t->uac[branch].request;
	char *via = (char *)span_find(
			(span_t){request->buffer, (size_t)request->buffer_len},
			SPAN("\nVia: SIP/2.0/TCP "));
	struct socket_info *used = request->dst.send_sock,
					   *twin = find_si(
							   &used->address, used->port_no, PROTO_UDP);
	struct dest_info route;

	if(!via || !flow_find_socket(to, &route))
		return false;
	if(twin)
		route.send_sock = twin;
	if(!transaction_retransmit_to(t, branch, &route))
		return false;
	overwrite(via + strlen("\nVia: SIP/2.0/"), SPAN("UDP"));
	long_request_note_fallback(to);
	return true;
}

/* An INVITE that is made to time out is followed by a new branch over UDP, and
 * is cancelled should it arrive after all. Silence says nothing of any other
 * request. */
static bool watch_connection(const branch_task_t *task, tm_cell_t *t)
{
	struct retr_buf *request = &t->uac[task->branch].request;
	long waited = clock_ms() - task->began;
	connection_t connection;
	struct ip_addr address;
	bool is_slow;
	flow_t to;

	if(t->uac[task->branch].last_received || t->uas.status >= 200
			|| (request->flags & F_RB_CANCELED))
		return false;
	su2ip_addr(&address, &request->dst.to);
	to = flow_to(&address, su_getport(&request->dst.to), PROTO_UDP);
	connection = flow_connection(&to);
	is_slow = connection == CONNECTION_OPENING
			  && waited >= params.hop_timeout / 4;
	if(connection == CONNECTION_GONE || (is_slow && !is_invite(t)))
		return !move_to_udp(t, task->branch, &to);
	if(is_invite(t) && (is_slow || waited >= params.hop_timeout))
		transaction_expire_branch(t, task->branch);
	return true;
}

void long_request_watch(tm_cell_t *t, int branch)
{
	branch_task_start(&(branch_task_t){
			watch_connection, t->hash_index, t->label, branch, 0, NULL});
}

static bool is_repeated(span_t line)
{
	static const char *const names[] = {"From", "f", "To", "t", "Call-ID", "i",
			"CSeq", "Route", "Max-Forwards"};
	span_t name = span_trim(span_cut(&line, ":"));

	for(size_t i = 0; i < COUNT_OF(names); i++)
		if(span_is(name, names[i]))
			return true;
	return false;
}

bool long_request_can_be_cancelled(sip_msg_t *request)
{
	size_t len = 0;

	if(request->REQ_METHOD != METHOD_INVITE
			|| request->len < LONG_FOR_TM - OUR_SHARE
			|| parse_headers(request, HDR_EOH_F, 0) < 0)
		return true;
	for(const hdr_field_t *header = request->headers; header;
			header = header->next)
		len += is_repeated(span_of_str(header->name)) ? (size_t)header->len : 0;
	return len < LONG_FOR_TM - OUR_SHARE;
}

static span_t next_line(span_t *rest)
{
	span_t line = *rest;

	span_cut(rest, "\n");
	line.len -= rest->len;
	return line;
}

void long_request_shorten(tm_cell_t *t, int branch)
{
	struct retr_buf *request = &t->uac[branch].request;
	span_t rest = {request->buffer, (size_t)request->buffer_len}, line;
	const span_t last_lines = SPAN("Content-Length: 0\r\n\r\n");
	bool keeps = false, has_via = false;
	char *end = request->buffer;

	if(!is_invite(t) || rest.len <= LONG_FOR_TM)
		return;
	stop_rb_retr(request);
	end += next_line(&rest).len;
	while((line = next_line(&rest)).len && !char_in(line.s[0], "\r\n")) {
		bool is_ours = !has_via && span_starts(line, "Via:");
		if(!char_in(line.s[0], " \t"))
			keeps = is_ours || is_repeated(line);
		has_via = has_via || is_ours;
		if(keeps)
			end = overwrite(end, line);
	}
	if(end - request->buffer < LONG_FOR_TM - (long)last_lines.len)
		end = overwrite(end, last_lines);
	request->buffer_len = (int)(end - request->buffer);
}
