/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "digest.h"

#include <sys/random.h>

#include "core/crypto/md5.h"
#include "core/crypto/sha256.h"

#include "../../sip/field.h"
#include "../message/message.h"
#include "../runtime/params.h"

#define HASH_MAX (2 * SHA256_DIGEST_LENGTH + 1)

/* Of the texts joined by colons, up to a NULL. */
static const char *hash(
		bool is_sha256, char hex[HASH_MAX], const char *const *texts)
{
	static char buffer[MESSAGE_MAX];
	text_t joined = TEXT_ON(buffer), out;
	uint8_t digest[SHA256_DIGEST_LENGTH];
	SHA256_CTX sha256;
	MD5_CTX md5;

	for(size_t i = 0; texts[i]; i++)
		text_printf(&joined, "%s%s", i ? ":" : "", texts[i]);
	if(is_sha256) {
		sr_SHA256_Init(&sha256);
		sr_SHA256_Update(&sha256, (const uint8_t *)buffer, joined.len);
		sr_SHA256_Final(digest, &sha256);
	} else {
		MD5Init(&md5);
		MD5Update(&md5, buffer, joined.len);
		MD5Final((char *)digest, &md5);
	}
	out = text_on(hex, HASH_MAX);
	text_add_hex(
			&out, digest, is_sha256 ? SHA256_DIGEST_LENGTH : MD5_DIGEST_LENGTH);
	return hex;
}

#define HASH(hex, ...)                                                         \
	hash(challenge->is_sha256, hex, (const char *const[]){__VA_ARGS__, NULL})

static void write_response(text_t *out, const challenge_t *challenge,
		const char *method, const char *uri, const char *count,
		const char *cnonce)
{
	char realm[1024], nonce[2048], secret[HASH_MAX], request[HASH_MAX],
			response[HASH_MAX];
	text_t text = TEXT_ON(realm);

	field_unquote(&text, challenge->realm);
	text = TEXT_ON(nonce);
	field_unquote(&text, challenge->nonce);
	HASH(secret, params.auth_user, realm, params.password);
	if(challenge->is_session)
		HASH(secret, secret, nonce, cnonce);
	HASH(request, method, uri,
			strcmp(challenge->qop, "auth-int") == 0 ? HASH(response, "")
													: NULL);
	text_put(out, *challenge->qop ? HASH(response, secret, nonce, count, cnonce,
						  challenge->qop, request)
								  : HASH(response, secret, nonce, request));
}

static void write_start(
		text_t *out, span_t realm, span_t nonce, const char *uri)
{
	text_put(out, "Digest username=");
	field_quote(out, span_of(params.auth_user));
	text_printf(out,
			", realm=\"%.*s\", nonce=\"%.*s\", uri=\"%s\", response=\"",
			SPAN_FMT(realm), SPAN_FMT(nonce), uri);
}

void digest_write(text_t *out, const challenge_t *challenge, const char *method,
		const char *uri, unsigned count)
{
	char count_buffer[16], cnonce[33];
	text_t text = TEXT_ON(count_buffer);
	uint8_t random[16];

	text_printf(&text, "%08x", count);
	text = TEXT_ON(cnonce);
	text_add_hex(&text, random,
			getrandom(random, sizeof(random), 0) == sizeof(random)
					? sizeof(random)
					: 0);
	write_start(out, challenge->realm, challenge->nonce, uri);
	write_response(out, challenge, method, uri, count_buffer, cnonce);
	text_put(out, "\"");
	if(challenge->algorithm.len)
		text_printf(out, ", algorithm=%.*s", SPAN_FMT(challenge->algorithm));
	if(*challenge->qop || challenge->is_session)
		text_printf(out, ", cnonce=\"%s\"", cnonce);
	if(*challenge->qop)
		text_printf(out, ", qop=%s, nc=%s", challenge->qop, count_buffer);
	if(challenge->has_opaque)
		text_printf(out, ", opaque=\"%.*s\"", SPAN_FMT(challenge->opaque));
}

void digest_write_identity(text_t *out, span_t realm, const char *uri)
{
	write_start(out, realm, SPAN_NONE, uri);
	text_put(out, "\"");
}
