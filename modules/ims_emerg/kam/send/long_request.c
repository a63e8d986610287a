/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "long_request.h"

#include "../glue/connection.h"
#include "../glue/core_settings.h"
#include "../glue/sent_request.h"
#include "../hops/endpoints.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "branch_tasks.h"

/* The bytes that Route, our Via and other edits may add to a CANCEL. */
#define OUR_SHARE 8192

void long_request_init(void)
{
	core_default_udp_mtu(LONG_FOR_UDP);
}

void long_request_note_fallback(const flow_t *to)
{
	endpoint_note(to, ENDPOINT_FAILED_TCP);
	stats_count(STAT_tcp_fallbacks);
}

static bool move_to_udp(tm_cell_t *t, int branch, const flow_t *to)
{
	if(!sent_request_move_to_udp(t, branch, to))
		return false;
	LM_DBG("call %s: its connection has failed, so branch %d moves to UDP\n",
			PRINTABLE(sent_request_header(t, branch, "Call-ID")), branch);
	long_request_note_fallback(to);
	return true;
}

/* An INVITE may move to UDP as the same branch only if it can no longer arrive
 * over TCP: some servers would take the two copies for two calls. Otherwise it
 * is made to time out. A new branch then goes over UDP, and the old one is
 * cancelled should it arrive after all. Silence to any other request says
 * nothing of the connection. */
static bool watch_connection(const branch_task_t *task, tm_cell_t *t)
{
	long waited = clock_ms() - task->began;
	bool is_invite = transaction_is_invite(t);
	flow_t to = branch_destination(t, task->branch);
	connection_t connection;
	bool is_slow;

	if(branch_status(t, task->branch) || transaction_has_final_answer(t))
		return false;
	if(branch_is_cancelled(t, task->branch))
		return false;
	to = flow_to(&to.address, to.port, PROTO_UDP);
	connection = connection_state(&to);
	is_slow = connection == CONNECTION_OPENING
			  && waited >= params.hop_timeout / 4;
	if(connection == CONNECTION_GONE || (is_slow && !is_invite))
		return !move_to_udp(t, task->branch, &to);
	if(is_invite && (is_slow || waited >= params.hop_timeout))
		branch_expire(t, task->branch);
	return true;
}

void long_request_watch(tm_cell_t *t, int branch)
{
	branch_task_start(&(branch_task_t){.step = watch_connection,
			.transaction = transaction_id(t),
			.branch = branch});
}

bool long_request_can_be_cancelled(sip_msg_t *request)
{
	const size_t limit = LONG_FOR_TM - OUR_SHARE;
	size_t len = 0;

	if(request->REQ_METHOD != METHOD_INVITE || request->len < limit)
		return true;
	if(parse_headers(request, HDR_EOH_F, 0) < 0)
		return true;
	for(const hdr_field_t *header = request->headers; header;
			header = header->next)
		if(sent_request_cancel_repeats(span_of_str(header->name)))
			len += (size_t)header->len;
	return len < limit;
}
