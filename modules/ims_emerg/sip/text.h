/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes into a caller's buffer, always NUL-terminated. A write that does not
 * fit sets `overflow`, so one check at the end covers all of them. */
#ifndef IMS_EMERG_SIP_TEXT_H
#define IMS_EMERG_SIP_TEXT_H

#include "span.h"

typedef struct
{
	char *s;
	size_t len;
	size_t size;
	bool overflow;
} text_t;

text_t text_on(char *buffer, size_t size);
#define TEXT_ON(array) text_on((array), sizeof(array))

static inline span_t text_span(const text_t *text)
{
	return (span_t){text->s, text->len};
}

void text_add(text_t *text, span_t more);

static inline void text_put(text_t *text, const char *more)
{
	text_add(text, span_of(more));
}

__attribute__((format(printf, 2, 3))) void text_printf(
		text_t *text, const char *format, ...);

/* For a stranger's text: adds valid UTF-8 on one line, with "?" for each
 * control character, line separator and broken byte. It is cut to fit. */
void text_add_printable(text_t *text, span_t more);

/* For text that is not valid UTF-8: whether it is UTF-8 with flaws, and not
 * some code page. */
bool text_is_mostly_utf8(span_t text);

/* In base 10 or 16, with zeros in front up to `width`. It takes a fraction of
 * printf's time. */
void text_add_digits(text_t *text, uint64_t value, unsigned base, int width);

static inline void text_add_number(text_t *text, uint64_t value)
{
	text_add_digits(text, value, 10, 1);
}

/* With up to seven decimals and a point, whatever the locale. The value must be
 * under 1e11. */
void text_add_decimal(text_t *text, double value);

void text_add_hex(text_t *text, const uint8_t *bytes, size_t count);

/* Percent-escapes all but letters, digits and "-._~". */
void text_add_escaped(text_t *text, span_t more);

/* Printable text that lives to the end of the block, for a message's "%s". */
#define PRINTABLE(span) text_printable((span), (char[128]){0}, 128)
const char *text_printable(span_t from, char *buffer, size_t size);

#endif
