/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "held_server.h"

#include "../../body/held.h"
#include "../../body/pidf.h"
#include "../glue/reply.h"
#include "../runtime/params.h"
#include "leases.h"
#include "sip_server.h"

/* The script has vouched for the request that is answered next. */
static bool is_vouched_for;

bool held_server_trust_client(sip_msg_t *msg)
{
	is_vouched_for = true;
	return true;
}

/* Then its source address may be a proxy's, which says nothing of the client.
 */
static bool may_have_passed_proxy(sip_msg_t *msg)
{
	static const char *const marks[] = {
			"Forwarded", "X-Forwarded-For", "X-Real-IP"};

	for(size_t i = 0; i < COUNT_OF(marks); i++)
		if(message_next_header(msg, NULL, marks[i]))
			return true;
	return span_starts(span_of(params.location_url), "https:")
		   || msg->rcv.proto == PROTO_TLS;
}

static bool may_ask_by_number(sip_msg_t *msg)
{
	/* A node of ours fetches whatever URI a caller names. */
	if(span_holds(message_header(msg, "Forwarded"), HELD_FOR_CALLER))
		return false;
	if(is_vouched_for)
		return true;
	if(*params.held_trusted)
		return subnet_list_has(
				span_of(params.held_trusted), message_source(msg));
	return !may_have_passed_proxy(msg)
		   && subnet_list_has(span_of(params.trusted), message_source(msg));
}

/* A token is its own proof. Reference numbers can be guessed, so only trusted
 * peers may ask by one. */
static json_t *find_call(sip_msg_t *msg, span_t reference)
{
	json_t *call = leases_find_token(reference);

	if(call || !may_ask_by_number(msg))
		return call;
	return leases_find_number(reference);
}

static bool answer(
		sip_msg_t *msg, int code, const char *type, const text_t *body)
{
	char buffer[128];
	text_t headers = TEXT_ON(buffer);

	text_printf(
			&headers, "Content-Type: %s\r\nCache-Control: no-store\r\n", type);
	return reply_send(msg, code, code == 200 ? "OK" : "Not Found",
			text_span(&headers), text_span(body));
}

static bool serve(sip_msg_t *msg)
{
	static char body_buffer[PIDF_WRITE_MAX + 4096];
	span_t method = span_of_str(msg->first_line.u.request.method),
		   target = span_of_str(msg->first_line.u.request.uri);
	span_t path = span_cut(&target, "?");
	text_t body = TEXT_ON(body_buffer);
	bool is_held = span_is(method, "POST"), found;
	held_request_t request = {0};
	const char *error;
	char buffer[128];
	json_t *call = NULL;
	xmlNode *whole;

	if(!span_eat(&path, "/location") || (path.len && !span_eat(&path, "/")))
		return false;
	if(!is_held && !span_is(method, "GET"))
		return reply_send(msg, 405, "Method Not Allowed",
				SPAN("Allow: GET, POST\r\n"), SPAN_NONE);
	error = is_held ? held_parse_request(message_body(msg), &request) : NULL;
	if(path.len && !error)
		call = find_call(msg, span_unescape(path, buffer, sizeof(buffer)));
	for(size_t i = 0; !path.len && !error && !call && i < request.names; i++)
		call = find_call(msg, span_of(request.device[i]));
	whole = leases_location(call);
	found = whole
			&& (is_held ? held_write_response(&request, whole, &body)
						: pidf_whole_write(whole, &body));
	json_decref(call);
	if(found)
		return answer(msg, 200, is_held ? HELD_TYPE : PIDF_TYPE, &body);
	body = TEXT_ON(body_buffer);
	held_write_error(error ? error : "locationUnknown", &body);
	/* RFC 5985 8: a HELD error travels in a 200. */
	return answer(msg, is_held ? 200 : 404, HELD_TYPE, &body);
}

bool held_server_answer(sip_msg_t *msg)
{
	bool is_answered = serve(msg);

	is_vouched_for = false;
	return is_answered;
}
