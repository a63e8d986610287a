/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "token.h"

#include <fcntl.h>
#include <sys/random.h>

#include "core/crypto/sha256.h"

#include "../base/apis.h"
#include "../base/params.h"

#define KEY_BYTES 32
#define MAC_BYTES 12
#define FORMAT 1
#define MAX_ROUTES 32
/* Format, flags, run, transport, then two addresses with their lengths and
 * ports. */
#define PLAIN_MAX (7 + 2 * 19 + URI_MAX + MAC_BYTES)

/* The two halves of HMAC-SHA256 (RFC 2104), with the key already hashed in. */
static SHA256_CTX inner_start, outer_start;
static uint64_t boot_id;

static bool read_key(const char *path, uint8_t key[KEY_BYTES])
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	uint8_t stored[KEY_BYTES];
	bool complete = fd >= 0 && read(fd, stored, KEY_BYTES) == KEY_BYTES;

	if(complete)
		memcpy(key, stored, KEY_BYTES);
	if(fd >= 0)
		close(fd);
	return complete;
}

static bool write_key(const char *path, const uint8_t key[KEY_BYTES])
{
	int fd = open(
			path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
	bool complete = fd >= 0 && write(fd, key, KEY_BYTES) == KEY_BYTES;

	if(fd >= 0)
		close(fd);
	return complete;
}

static void start_hash(
		SHA256_CTX *hash, const uint8_t key[KEY_BYTES], uint8_t pad)
{
	uint8_t block[SHA256_BLOCK_LENGTH];

	for(size_t i = 0; i < sizeof(block); i++)
		block[i] = pad ^ (i < KEY_BYTES ? key[i] : 0);
	sr_SHA256_Init(hash);
	sr_SHA256_Update(hash, block, sizeof(block));
}

bool token_init(void)
{
	char buffer[PATH_MAX];
	const char *path = params_run_path(params.key_file, buffer);
	uint8_t key[KEY_BYTES];

	if(getrandom(key, sizeof(key), 0) != sizeof(key)
			|| getrandom(&boot_id, sizeof(boot_id), 0) != sizeof(boot_id)) {
		LM_ERR("no random numbers: %s\n", strerror(errno));
		return false;
	}

	/* Calls matter more than their surviving a restart, so this is no reason
	 * not to start. */
	if(*params.key_file && !read_key(path, key) && !write_key(path, key))
		LM_WARN("cannot keep a key in %s (%s): calls will not survive a "
				"restart\n",
				path, strerror(errno));
	start_hash(&inner_start, key, 0x36);
	start_hash(&outer_start, key, 0x5c);
	return true;
}

uint64_t token_boot_id(void)
{
	return boot_id;
}

/* With its length, so that two texts cannot pass for another two. */
static void hash_text(SHA256_CTX *hash, span_t text)
{
	const uint8_t size[] = {(uint8_t)(text.len >> 8), (uint8_t)text.len};

	sr_SHA256_Update(hash, size, sizeof(size));
	sr_SHA256_Update(hash, (const uint8_t *)text.s, text.len);
}

static void sign(const uint8_t *plain, size_t len, span_t call_id, span_t tag,
		uint8_t mac[SHA256_DIGEST_LENGTH])
{
	SHA256_CTX hash = inner_start;

	hash_text(&hash, (span_t){(const char *)plain, len});
	hash_text(&hash, call_id);
	hash_text(&hash, tag);
	sr_SHA256_Final(mac, &hash);
	hash = outer_start;
	sr_SHA256_Update(&hash, mac, SHA256_DIGEST_LENGTH);
	sr_SHA256_Final(mac, &hash);
}

static uint8_t *put_endpoint(
		uint8_t *next, const struct ip_addr *address, unsigned short port)
{
	*next++ = (uint8_t)address->len;
	next = mempcpy(next, address->u.addr, address->len);
	*next++ = (uint8_t)(port >> 8);
	*next++ = (uint8_t)port;
	return next;
}

static const uint8_t *get_endpoint(
		const uint8_t *next, struct ip_addr *address, unsigned short *port)
{
	address->len = *next++ == 4 ? 4 : 16;
	address->af = address->len == 4 ? AF_INET : AF_INET6;
	memcpy(address->u.addr, next, address->len);
	next += address->len;
	*port = (unsigned short)(next[0] << 8 | next[1]);
	return next + 2;
}

/* Hex, because SIP lets a peer change the letter case of a URI parameter. */
void token_write(text_t *out, const token_t *token, span_t call_id, span_t tag)
{
	uint8_t plain[PLAIN_MAX] = {FORMAT, token->flags},
			mac[SHA256_DIGEST_LENGTH], *next = plain + 2;
	/* A Path, which has no Call-ID, must stay the same from run to run. */
	uint32_t run = call_id.len ? (uint32_t)boot_id : 0;

	next = mempcpy(next, &run, sizeof(run));
	*next++ = (uint8_t)token->flow.proto;
	next = put_endpoint(next, &token->flow.address, token->flow.port);
	next = put_endpoint(
			next, &token->flow.local_address, token->flow.local_port);
	next = mempcpy(next, token->hop, strlen(token->hop));
	sign(plain, (size_t)(next - plain), call_id, tag, mac);
	text_put(out, ";" TOKEN_PARAM "=");
	text_add_hex(out, plain, (size_t)(next - plain));
	text_add_hex(out, mac, MAC_BYTES);
}

/* Unkeyed, so that every node and every run gets the same. */
void token_write_digest(text_t *out, span_t one, span_t other)
{
	uint8_t digest[SHA256_DIGEST_LENGTH];
	SHA256_CTX hash;

	sr_SHA256_Init(&hash);
	hash_text(&hash, one);
	hash_text(&hash, other);
	sr_SHA256_Final(digest, &hash);
	text_add_hex(out, digest, MAC_BYTES);
}

span_t token_in(span_t entry)
{
	span_t hex = SPAN_NONE;
	uri_t uri;

	if(uri_parse(field_uri(entry, NULL), &uri))
		field_param(uri.params, TOKEN_PARAM, &hex);
	return hex;
}

static span_t find_token(sip_msg_t *msg)
{
	span_t routes = message_header(msg, "Route"), top;

	return field_next(&routes, ',', &top) ? token_in(top) : SPAN_NONE;
}

bool token_is_present(sip_msg_t *msg)
{
	return find_token(msg).len > 0;
}

bool token_read(sip_msg_t *msg, span_t call_id, span_t tag, token_t *token)
{
	uint8_t plain[PLAIN_MAX] = {0}, mac[SHA256_DIGEST_LENGTH], difference = 0;
	span_t hex = find_token(msg);
	size_t len = hex.len / 2;
	const uint8_t *next;
	uint32_t run = (uint32_t)boot_id;

	if(len <= MAC_BYTES || len > sizeof(plain))
		return false;
	for(size_t i = 0; i < 2 * len; i++)
		plain[i / 2] = (uint8_t)(plain[i / 2] << 4 | (char_hex(hex.s[i]) & 15));
	len -= MAC_BYTES;
	sign(plain, len, call_id, tag, mac);
	for(size_t i = 0; i < MAC_BYTES; i++)
		difference |= mac[i] ^ plain[len + i];
	if(difference || plain[0] != FORMAT)
		return false;
	*token = (token_t){.flags = plain[1],
			.is_from_this_run = memcmp(plain + 2, &run, sizeof(run)) == 0,
			.flow.proto = (char)plain[6]};
	next = get_endpoint(plain + 7, &token->flow.address, &token->flow.port);
	next = get_endpoint(
			next, &token->flow.local_address, &token->flow.local_port);
	return span_copy((span_t){(const char *)next, (size_t)(plain + len - next)},
			token->hop, sizeof(token->hop));
}

bool token_read_dialog(sip_msg_t *msg, token_t *token, bool *from_caller)
{
	span_t call_id = message_call_id(msg);

	*from_caller = call_id.len
				   && token_read(msg, call_id, message_tag(msg, "From"), token);
	return *from_caller
		   || (call_id.len
				   && token_read(msg, call_id, message_tag(msg, "To"), token));
}

bool token_is_our_dialog(sip_msg_t *msg)
{
	return token_read_dialog(msg, &(token_t){0}, &(bool){false});
}

void token_record_route(sip_msg_t *msg, const token_t *token)
{
	char buffer[TOKEN_MAX];
	text_t text = TEXT_ON(buffer);
	str parameter;

	if(!rr_api.record_route || (msg->msg_flags & FL_RR_ADDED))
		return;
	token_write(&text, token, message_call_id(msg), message_tag(msg, "From"));
	parameter = str_of_span(text_span(&text));
	if(rr_api.record_route(msg, &parameter) < 0)
		LM_ERR("cannot add Record-Route\n");
}

void token_set_previous_hop(token_t *token, sip_msg_t *msg)
{
	span_t routes = message_header(msg, "Record-Route"), top;
	flow_t source = flow_of(msg);
	text_t hop = TEXT_ON(token->hop);
	uri_t uri;

	if(!field_next(&routes, ',', &top)
			|| !uri_parse(field_uri(top, NULL), &uri)) {
		flow_write_uri(&hop, &source);
		return;
	}
	/* Only where it is: its parameters could hold a token as long as ours. */
	text_printf(&hop, "%s:%.*s%s%.*s", uri.scheme == URI_SIPS ? "sips" : "sip",
			SPAN_FMT(uri.host), uri.port.len ? ":" : "", SPAN_FMT(uri.port));
	if(field_param(uri.params, "transport", &top))
		text_printf(&hop, ";transport=%.*s", SPAN_FMT(top));
}

static size_t list_record_routes(sip_msg_t *msg, span_t *entries, size_t max)
{
	size_t count = 0;
	span_t entry;

	for_each_header(header, msg, "Record-Route") {
		for(span_t list = header_value(header); field_next(&list, ',', &entry);
				count++)
			if(count < max)
				entries[count] = entry;
	}
	return count;
}

/* Below our entries are those that the caller's side wrote itself. */
void token_write_routes_beyond(
		text_t *out, sip_msg_t *request, sip_msg_t *response)
{
	span_t entries[MAX_ROUTES], ours;
	size_t all = list_record_routes(response, entries, MAX_ROUTES),
		   theirs = list_record_routes(request, NULL, 0);
	size_t count = all > theirs ? all - theirs : 0;

	if(!count || count > MAX_ROUTES)
		return;
	ours = token_in(entries[count - 1]);
	while(count && ours.len && span_equals(token_in(entries[count - 1]), ours))
		count--;
	while(count--)
		text_printf(out, out->len ? ",%.*s" : "%.*s", SPAN_FMT(entries[count]));
}

bool token_pop_routes(sip_msg_t *msg)
{
	span_t ours = find_token(msg), entry;

	for_each_header(header, msg, "Route") {
		span_t list = header_value(header), all = list;
		while(field_next(&list, ',', &entry)) {
			if(!span_equals(token_in(entry), ours))
				return entry.s == all.s
					   || message_splice(msg,
							   (span_t){all.s, (size_t)(entry.s - all.s)},
							   SPAN_NONE);
		}
		if(!message_remove_header(msg, header))
			return false;
	}
	return true;
}
