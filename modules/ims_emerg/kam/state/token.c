/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "token.h"

#include <sys/param.h>

#include "../runtime/clock.h"
#include "../runtime/params.h"

/* Format 1 has format, flags, run, flow and hop. Format 2 has more flags, a
 * date, `next` and `end` before the hop. A Path is still of format 1, for it
 * must stay the same from run to run. */
#define UNDATED 1
#define DATED 2
#define ADDRESS_BYTES 19
#define PLAIN_MAX                                                              \
	(6 + 2 * (1 + 2 * ADDRESS_BYTES) + 21 + URI_MAX + SIGNATURE_BYTES)
/* No timer of ours may end a call, so it is far longer than any. */
#define SHORTEST_LIFETIME (24L * 3600)

static uint8_t *put_number(uint8_t *next, uint64_t number, size_t bytes)
{
	while(bytes--)
		*next++ = (uint8_t)(number >> 8 * bytes);
	return next;
}

static uint64_t get_number(const uint8_t **next, size_t bytes)
{
	uint64_t number = 0;

	while(bytes--)
		number = number << 8 | *(*next)++;
	return number;
}

static uint8_t *put_address(
		uint8_t *next, const struct ip_addr *address, unsigned short port)
{
	size_t len = address->len == 16 ? 16 : 4;

	*next++ = (uint8_t)len;
	return put_number(mempcpy(next, address->u.addr, len), port, 2);
}

static void get_address(
		const uint8_t **next, struct ip_addr *address, unsigned short *port)
{
	address->len = get_number(next, 1) == 4 ? 4 : 16;
	address->af = address->len == 4 ? AF_INET : AF_INET6;
	memcpy(address->u.addr, *next, address->len);
	*next += address->len;
	*port = (unsigned short)get_number(next, 2);
}

/* A token that was read from an earlier run stays one of an earlier run. */
static uint64_t run_of(const token_t *token)
{
	bool is_earlier = token->knows_end && !token->is_from_this_run;

	return is_earlier ? ~signing_boot_id() : signing_boot_id();
}

/* Hex, because SIP lets a peer change the letter case of a URI parameter. */
void token_write(text_t *out, const token_t *token, span_t call_id, span_t tag)
{
	uint8_t plain[PLAIN_MAX] = {call_id.len ? DATED : UNDATED,
			(uint8_t)token->flags},
			*next;

	next = put_number(plain + 2, call_id.len ? run_of(token) : 0, 4);
	*next++ = (uint8_t)token->flow.proto;
	next = put_address(next, &token->flow.address, token->flow.port);
	next = put_address(
			next, &token->flow.local_address, token->flow.local_port);
	if(call_id.len) {
		*next++ = (uint8_t)(token->flags >> 8);
		next = put_number(next, (uint64_t)time(NULL), 4);
		*next++ = (uint8_t)token->next.proto;
		next = put_address(next, &token->next.address, token->next.port);
		next = put_number(
				put_number(next, token->end.routes, 8), token->end.target, 8);
	}
	next = mempcpy(next, token->hop, strlen(token->hop));
	signing_sign((span_t){(const char *)plain, (size_t)(next - plain)}, call_id,
			tag, next);
	text_add_hex(out, plain, (size_t)(next - plain) + SIGNATURE_BYTES);
}

span_t token_in(span_t entry)
{
	span_t hex = SPAN_NONE;
	uri_t uri;

	if(uri_parse(field_uri(entry, NULL), &uri))
		field_param(uri.params, TOKEN_PARAM, &hex);
	return hex;
}

span_t token_in_route(sip_msg_t *msg)
{
	span_t routes = message_header(msg, "Route"), top;

	return field_next(&routes, ',', &top) ? token_in(top) : SPAN_NONE;
}

/* Of a hex digit in either case. The signature sees to anything else. */
static unsigned nibble(char digit)
{
	return ((digit & 15U) + 9 * (digit >> 6 & 1U)) & 15;
}

/* The token may be from before any step of the wall clock. */
static bool has_expired(time_t date)
{
	long excess =
			time(NULL) - date - MAX(params.call_lifetime, SHORTEST_LIFETIME);

	return excess > 0 && excess > clock_steps();
}

/* Gives how many bytes stand before the signature; 0 if it is no token. `plain`
 * must be zeroed. */
static size_t decode(span_t hex, uint8_t plain[PLAIN_MAX], token_t *token)
{
	size_t len = hex.len / 2;
	const uint8_t *next = plain + 2;
	time_t date = signing_dated_since();

	if(len <= SIGNATURE_BYTES || len > PLAIN_MAX)
		return 0;
	for(size_t i = 0; i < len; i++)
		plain[i] =
				(uint8_t)(nibble(hex.s[2 * i]) << 4 | nibble(hex.s[2 * i + 1]));
	len -= SIGNATURE_BYTES;
	*token = (token_t){.flags = plain[1], .knows_end = plain[0] == DATED};
	token->is_from_this_run =
			get_number(&next, 4) == (uint32_t)signing_boot_id();
	token->flow.proto = (char)get_number(&next, 1);
	get_address(&next, &token->flow.address, &token->flow.port);
	get_address(&next, &token->flow.local_address, &token->flow.local_port);
	if(token->knows_end) {
		token->flags |= (unsigned)get_number(&next, 1) << 8;
		date = (time_t)get_number(&next, 4);
		token->next.proto = (char)get_number(&next, 1);
		get_address(&next, &token->next.address, &token->next.port);
		token->end.routes = get_number(&next, 8);
		token->end.target = get_number(&next, 8);
	}
	token->is_expired = has_expired(date);
	return (plain[0] == UNDATED || plain[0] == DATED) && next <= plain + len
						   && span_copy((span_t){(const char *)next,
												(size_t)(plain + len - next)},
								   token->hop, sizeof(token->hop))
				   ? len
				   : 0;
}

bool token_read(span_t hex, span_t call_id, span_t tag, token_t *token)
{
	uint8_t plain[PLAIN_MAX] = {0}, signature[SIGNATURE_BYTES], difference = 0;
	size_t len = decode(hex, plain, token);

	if(!len)
		return false;
	signing_sign((span_t){(const char *)plain, len}, call_id, tag, signature);
	for(size_t i = 0; i < SIGNATURE_BYTES; i++)
		difference |= signature[i] ^ plain[len + i];
	return !difference;
}

bool token_peek(span_t hex, token_t *token)
{
	return decode(hex, (uint8_t[PLAIN_MAX]){0}, token);
}

bool token_read_path(sip_msg_t *msg, token_t *token)
{
	return token_read(token_in_route(msg), SPAN_NONE, SPAN_NONE, token);
}

bool token_read_dialog(sip_msg_t *msg, token_t *token, bool *from_caller)
{
	span_t call_id = message_call_id(msg),
		   hex = call_id.len ? token_in_route(msg) : SPAN_NONE;

	*from_caller = token_read(hex, call_id, message_tag(msg, "From"), token);
	return *from_caller
		   || token_read(hex, call_id, message_tag(msg, "To"), token);
}

bool token_is_our_dialog(sip_msg_t *msg)
{
	return token_read_dialog(msg, &(token_t){0}, &(bool){false});
}
