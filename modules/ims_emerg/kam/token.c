/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "token.h"

#include <fcntl.h>
#include <sys/random.h>

#include "core/crypto/sha256.h"
#include "core/socket_info.h"

#include "apis.h"
#include "params.h"

#define KEY_BYTES 32
#define MAC_BYTES 12
#define FORMAT 1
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
	char path[PATH_MAX];
	text_t text = TEXT_ON(path);
	uint8_t key[KEY_BYTES];

	if(getrandom(key, sizeof(key), 0) != sizeof(key)
			|| getrandom(&boot_id, sizeof(boot_id), 0) != sizeof(boot_id)) {
		LM_ERR("no random numbers: %s\n", strerror(errno));
		return false;
	}
	if(params.key_file[0] != '/')
		text_printf(&text, "%s/", runtime_dir);
	text_put(&text, params.key_file);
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

static void sign(const uint8_t *plain, size_t len, span_t call_id, span_t tag,
		uint8_t mac[SHA256_DIGEST_LENGTH])
{
	const span_t texts[] = {{(const char *)plain, len}, call_id, tag};
	SHA256_CTX hash = inner_start;

	for(size_t i = 0; i < COUNT_OF(texts); i++) {
		const uint8_t size[] = {
				(uint8_t)(texts[i].len >> 8), (uint8_t)texts[i].len};
		sr_SHA256_Update(&hash, size, sizeof(size));
		sr_SHA256_Update(&hash, (const uint8_t *)texts[i].s, texts[i].len);
	}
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
	char hex[2 * PLAIN_MAX];
	size_t len;

	next = mempcpy(next, &run, sizeof(run));
	*next++ = (uint8_t)token->flow.proto;
	next = put_endpoint(next, &token->flow.address, token->flow.port);
	next = put_endpoint(
			next, &token->flow.local_address, token->flow.local_port);
	next = mempcpy(next, token->hop, strlen(token->hop));
	sign(plain, (size_t)(next - plain), call_id, tag, mac);
	len = (size_t)((uint8_t *)mempcpy(next, mac, MAC_BYTES) - plain);
	for(size_t i = 0; i < 2 * len; i++)
		hex[i] = "0123456789abcdef"[plain[i / 2] >> (i % 2 ? 0 : 4) & 15];
	text_put(out, ";" TOKEN_PARAM "=");
	text_add(out, (span_t){hex, 2 * len});
}

static span_t find_token(sip_msg_t *msg)
{
	span_t routes = message_header(msg, "Route"), top, hex = SPAN_NONE;
	uri_t uri;

	if(field_next(&routes, ',', &top) && uri_parse(field_uri(top, NULL), &uri))
		field_param(uri.params, TOKEN_PARAM, &hex);
	return hex;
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

bool flow_set_target(sip_msg_t *msg, const flow_t *flow)
{
	struct ip_addr address = flow->address, local = flow->local_address;
	char buffer[URI_MAX];
	text_t uri = TEXT_ON(buffer);

	text_printf(&uri, "sip:%s:%u;transport=%s", ip_addr2strz(&address),
			flow->port, transport_of(flow));
	set_force_socket(msg,
			find_si(&local, flow->local_port, (unsigned short)flow->proto));
	return message_set_target(msg, SPAN_NONE, text_span(&uri));
}
