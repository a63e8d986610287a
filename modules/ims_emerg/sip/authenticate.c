/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "authenticate.h"

#include "field.h"

/* One header may hold several challenges, so any item may begin with a scheme,
 * which `scheme` gets. */
static span_t name_of(span_t item, span_t *scheme)
{
	span_t name = span_trim(span_cut(&item, "=")), word = SPAN_NONE;

	*scheme = SPAN_NONE;
	if(span_next_word(&name, " \t\r\n", &word) && span_trim(name).len) {
		*scheme = word;
		word = span_trim(name);
	}
	return word;
}

static bool is_key(span_t item, span_t *scheme)
{
	span_t name = name_of(item, scheme);

	return span_is(name, "ck") || span_is(name, "ik");
}

static bool is_integrity_mark(span_t item, span_t *scheme)
{
	return span_is(name_of(item, scheme), "integrity-protected");
}

static void copy_without(
		text_t *out, span_t value, bool (*goes)(span_t item, span_t *scheme))
{
	const char *separator = "";
	span_t item, scheme;

	while(field_next(&value, ',', &item)) {
		bool drops = goes(item, &scheme);
		if(drops && !scheme.len)
			continue;
		text_put(out, separator);
		text_add(out, drops ? scheme : item);
		separator = drops ? " " : ", ";
	}
}

void authenticate_copy_without_keys(text_t *out, span_t challenge)
{
	copy_without(out, challenge, is_key);
}

void authenticate_copy_without_integrity(text_t *out, span_t credentials)
{
	copy_without(out, credentials, is_integrity_mark);
}

bool authenticate_has_keys(span_t challenge)
{
	span_t item, scheme;

	while(field_next(&challenge, ',', &item))
		if(is_key(item, &scheme))
			return true;
	return false;
}

static void read_parameter(span_t name, span_t item, challenge_t *challenge)
{
	span_t value;

	span_cut(&item, "=");
	value = span_trim(item);
	if(value.len >= 2 && value.s[0] == '"' && value.s[value.len - 1] == '"')
		value = (span_t){value.s + 1, value.len - 2};
	if(span_is(name, "realm"))
		challenge->realm = value;
	else if(span_is(name, "nonce"))
		challenge->nonce = value;
	else if(span_is(name, "algorithm"))
		challenge->algorithm = value;
	else if(span_is(name, "stale"))
		challenge->is_stale = span_is(value, "true");
	else if(span_is(name, "qop"))
		challenge->qop = field_has_word(value, "auth")		 ? "auth"
						 : field_has_word(value, "auth-int") ? "auth-int"
															 : "";
	else if(span_is(name, "opaque"))
		challenge->opaque = value;
	challenge->has_opaque = challenge->has_opaque || span_is(name, "opaque");
}

/* Each text goes back into a header. */
static bool is_quotable(span_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if((unsigned char)text.s[i] < ' ' || text.s[i] == '"'
				|| (text.s[i] == '\\'
						&& (++i == text.len || (unsigned char)text.s[i] < ' ')))
			return false;
	return true;
}

static bool can_answer(challenge_t *challenge)
{
	span_t rest = challenge->algorithm;

	challenge->is_sha256 = span_eat(&rest, "SHA-256");
	if(!challenge->is_sha256 && rest.len && !span_eat(&rest, "MD5"))
		return false;
	challenge->is_session = span_eat(&rest, "-sess");
	return !rest.len && challenge->nonce.len && is_quotable(challenge->nonce)
		   && is_quotable(challenge->realm) && is_quotable(challenge->opaque);
}

bool authenticate_choose(span_t challenges, challenge_t *challenge)
{
	bool is_digest = false;
	span_t item, scheme;

	while(field_next(&challenges, ',', &item)) {
		span_t name = name_of(item, &scheme);
		if(scheme.len && is_digest && can_answer(challenge))
			return true;
		if(scheme.len) {
			*challenge = (challenge_t){
					SPAN_NONE, SPAN_NONE, SPAN_NONE, SPAN_NONE, .qop = ""};
			is_digest = span_is(scheme, "Digest");
		}
		if(is_digest)
			read_parameter(name, item, challenge);
	}
	return is_digest && can_answer(challenge);
}
