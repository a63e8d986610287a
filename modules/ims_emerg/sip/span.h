/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A slice of text that someone else owns. It is not NUL-terminated. */
#ifndef IMS_EMERG_SIP_SPAN_H
#define IMS_EMERG_SIP_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct
{
	const char *s;
	size_t len;
} span_t;

#define SPAN(literal) ((span_t){(literal), sizeof(literal) - 1})
#define SPAN_NONE ((span_t){"", 0})
/* The arguments of printf's "%.*s". */
#define SPAN_FMT(span) (int)(span).len, (span).s
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline span_t span_of(const char *s)
{
	return s ? (span_t){s, strlen(s)} : SPAN_NONE;
}

/* What follows the first n bytes; empty if there are fewer. */
static inline span_t span_skip(span_t text, size_t n)
{
	if(n > text.len)
		n = text.len;
	return (span_t){text.s + n, text.len - n};
}

/* Unlike <ctype.h>, these ignore the locale and take any char. */
static inline bool char_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline char char_lower(char c)
{
	return (char)(c >= 'A' && c <= 'Z' ? c + 'a' - 'A' : c);
}

static inline bool char_is_alnum(char c)
{
	return char_is_digit(c) || (char_lower(c) >= 'a' && char_lower(c) <= 'z');
}

static inline bool char_is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool char_in(char c, const char *set)
{
	return c != '\0' && strchr(set, c) != NULL;
}

/* The value of a hex digit, or -1. */
int char_hex(char c);

span_t span_trim(span_t text);
bool span_equals(span_t a, span_t b);

/* These ignore ASCII letter case. span_eat drops the prefix if it is there. */
bool span_equals_ignoring_case(span_t a, span_t b);
bool span_holds(span_t text, const char *part);

/* Inline, so that a literal's length and first letter settle most cases. */
static inline bool span_starts(span_t text, const char *prefix)
{
	return !*prefix
		   || (text.len && (text.s[0] | 32) == (*prefix | 32)
				   && text.len >= strlen(prefix)
				   && span_equals_ignoring_case(
						   (span_t){text.s, strlen(prefix)}, span_of(prefix)));
}

static inline bool span_is(span_t text, const char *word)
{
	return (!text.len || (text.s[0] | 32) == (*word | 32))
		   && text.len == strlen(word) && span_starts(text, word);
}

static inline bool span_eat(span_t *text, const char *prefix)
{
	bool is_there = span_starts(*text, prefix);

	if(is_there)
		*text = span_skip(*text, strlen(prefix));
	return is_there;
}

/* Takes the text up to the first of the delimiters, and drops that one. */
span_t span_cut(span_t *rest, const char *delimiters);

/* Takes the next non-empty run between delimiters. False at the end. */
bool span_next_word(span_t *rest, const char *delimiters, span_t *word);

/* Where the needle first stands, or NULL. */
const char *span_find(span_t text, span_t needle);

bool span_is_digits(span_t text);

/* Whether it can be a parameter's value with no quotes (RFC 3261 25.1). */
bool span_is_token(span_t text);

/* True only if the whole text is one number that fits. */
bool span_to_uint(span_t text, unsigned base, uint64_t *value);
bool span_to_double(span_t text, double *value);

/* Copies with a NUL. False, leaving an empty string, if it does not fit. */
bool span_copy(span_t text, char *to, size_t size);

/* Resolves percent escapes into the buffer, cutting off what does not fit. */
span_t span_unescape(span_t text, char *buffer, size_t size);

/* For hash tables and checksums; not proof against a chosen input. */
uint64_t span_hash(span_t text, uint64_t seed);

#endif
