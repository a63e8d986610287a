/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "admission.h"

#include <arpa/inet.h>

#include "../../rules/share.h"
#include "../runtime/log_limit.h"
#include "../runtime/memory.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../send/long_request.h"
#include "../state/token.h"
#include "open_calls.h"

/* Each new call ends this many, since an ended call frees its memory only some
 * seconds later. */
#define EVICTIONS_FOR_EACH 2

/* Reads the caller's address from the topmost token in Record-Route, since a
 * phone can write only those below it. The token is another node's, so its
 * signature cannot be checked. */
static bool read_from_token(sip_msg_t *request, subnet_t *source)
{
	span_t entry;
	token_t token;

	for_each_header(header, request, "Record-Route") {
		for(span_t list = header_value(header);
				field_next(&list, ',', &entry);) {
			if(!token_peek(token_in(entry), &token))
				continue;
			*source = subnet_of_address(
					token.flow.address.u.addr, token.flow.address.len);
			return true;
		}
	}
	return false;
}

static bool read_from_second_via(sip_msg_t *request, subnet_t *source)
{
	const struct via_body *via;

	/* Asking for any header has Kamailio parse them all, and so set via2. */
	if(!message_header(request, "Via").len || !request->via2)
		return false;
	via = request->via2;
	return subnet_parse(
			span_of_str(via->received ? via->received->value : via->host),
			source);
}

static subnet_t caller_address(sip_msg_t *request)
{
	subnet_t address;

	if(!message_is_trusted(request))
		return message_source(request);
	if(read_from_token(request, &address)
			|| read_from_second_via(request, &address))
		return address;
	return message_source(request);
}

subnet_t admission_source(sip_msg_t *request)
{
	static const uint8_t ipv4_prefix[12] = {[10] = 0xff, 0xff};
	subnet_t address = caller_address(request);
	bool is_ipv4 = memcmp(address.bytes, ipv4_prefix, sizeof(ipv4_prefix)) == 0;

	return subnet_widen(address, is_ipv4 ? 128 : 64);
}

uint64_t admission_caller(sip_msg_t *request)
{
	span_t asserted = message_header(request, "P-Asserted-Identity");
	subnet_t source;

	/* Behind another vendor's node, all callers may seem to have one source. */
	if(asserted.len && message_is_trusted(request)
			&& !read_from_token(request, &source))
		return span_hash(field_uri(asserted, NULL), 0);
	source = admission_source(request);
	return span_hash(
			(span_t){(const char *)source.bytes, sizeof(source.bytes)}, 0);
}

static room_t room(void)
{
	return (room_t){memory_left(), memory_reserve()};
}

static bool must_give_way(size_t held)
{
	return share_is_exceeded(room(), held);
}

static void make_room(void)
{
	for(int i = 0; i < EVICTIONS_FOR_EACH && open_calls_evict(must_give_way);
			i++) {
		stats_count(STAT_evicted);
		LOG_LIMITED(LOG_EVICTION, LM_WARN,
				"memory is short: a ringing call of the source with the most "
				"is ended\n");
	}
}

static const char *cause_of_refusal(sip_msg_t *request, bool is_call)
{
	bool is_capped = is_call && params.max_calls_per_source;
	room_t now = room();
	holding_t holding;

	if(!long_request_can_be_cancelled(request))
		return "its From, To and Call-ID are too long for a CANCEL";
	if(!is_capped && !share_is_short(now))
		return NULL;
	holding = open_calls_holding(admission_source(request));
	if(is_capped && holding.calls >= (size_t)params.max_calls_per_source)
		return "its source has max_calls_per_source calls";
	if(share_is_exceeded(now, holding.held))
		return "memory is short, and its source holds too much of it";
	if(is_call && share_is_short(now))
		make_room();
	return share_is_exhausted(now) ? "no memory is left" : NULL;
}

bool admission_allows(sip_msg_t *request, bool is_call)
{
	const char *cause = cause_of_refusal(request, is_call);
	char buffer[INET6_ADDRSTRLEN];

	CALL_DBG(request, "admission: %s", cause ? cause : "granted");
	if(!cause)
		return true;
	stats_count(STAT_refused);
	if(log_limit_allows(LOG_REFUSAL)) {
		subnet_t source = admission_source(request);
		span_t address = span_of(
				inet_ntop(AF_INET6, source.bytes, buffer, sizeof(buffer)));
		span_eat(&address, "::ffff:");
		LM_WARN("request %s from %s is refused: %s\n",
				PRINTABLE(message_call_id(request)), address.s, cause);
	}
	return false;
}
