/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistr.h>

text_t text_on(char *buffer, size_t size)
{
	buffer[0] = '\0';
	return (text_t){buffer, 0, size, false};
}

void text_add(text_t *text, span_t more)
{
	if(!text->overflow
			&& span_copy(more, text->s + text->len, text->size - text->len))
		text->len += more.len;
	else
		text->overflow = true;
}

void text_printf(text_t *text, const char *format, ...)
{
	size_t room = text->size - text->len;
	va_list args;
	int len;

	va_start(args, format);
	len = vsnprintf(text->s + text->len, room, format, args);
	va_end(args);
	if(len < 0 || (size_t)len >= room)
		text->overflow = true;
	if(text->overflow)
		text->s[text->len] = '\0';
	else
		text->len += (size_t)len;
}

static bool is_printable(ucs4_t c)
{
	return c >= 0x20 && (c < 0x7f || c > 0x9f) && c != 0x2028 && c != 0x2029
		   && c != 0xfffe && c != 0xffff;
}

void text_add_printable(text_t *text, span_t more)
{
	while(more.len && !text->overflow) {
		size_t plain = 0;
		ucs4_t c;
		int len;

		while(plain < more.len && plain < text->size - text->len - 1
				&& more.s[plain] >= ' ' && more.s[plain] <= '~')
			plain++;
		if(plain) {
			text_add(text, (span_t){more.s, plain});
			more = span_skip(more, plain);
			continue;
		}
		len = u8_mbtoucr(&c, (const uint8_t *)more.s, more.len);
		text_add(text, len > 0 && is_printable(c)
							   ? (span_t){more.s, (size_t)len}
							   : SPAN("?"));
		more = span_skip(more, len > 0 ? (size_t)len : 1);
	}
}

/* Text in a Western code page hardly ever forms a UTF-8 letter by chance. */
bool text_is_mostly_utf8(span_t text)
{
	ucs4_t c;

	for(size_t i = 0; i < text.len; i++)
		if((unsigned char)text.s[i] >= 0xc2
				&& u8_mbtoucr(&c, (const uint8_t *)text.s + i, text.len - i) > 1
				&& (c < 0x180 || c > 0x7ff))
			return true;
	return false;
}

void text_add_digits(text_t *text, uint64_t value, unsigned base, int width)
{
	char digits[20], *end = digits + sizeof(digits), *first = end;

	do
		*--first = "0123456789abcdef"[value % base];
	while(((value /= base) || end - first < width) && first > digits);
	text_add(text, (span_t){first, (size_t)(end - first)});
}

void text_add_decimal(text_t *text, double value)
{
	long long units = llround(fabs(value) * 1e7), fraction = units % 10000000;
	int digits = 7;

	for(; digits > 1 && fraction % 10 == 0; digits--)
		fraction /= 10;
	text_put(text, value < 0 && units ? "-" : "");
	text_add_number(text, (uint64_t)units / 10000000);
	text_put(text, ".");
	text_add_digits(text, (uint64_t)fraction, 10, digits);
}

void text_add_hex(text_t *text, const uint8_t *bytes, size_t count)
{
	static const char digits[] = "0123456789abcdef";

	if(text->overflow || (text->overflow = 2 * count >= text->size - text->len))
		return;
	for(size_t i = 0; i < count; i++) {
		text->s[text->len++] = digits[bytes[i] >> 4];
		text->s[text->len++] = digits[bytes[i] & 15];
	}
	text->s[text->len] = '\0';
}

void text_add_escaped(text_t *text, span_t more)
{
	for(size_t i = 0; i < more.len; i++) {
		if(char_is_alnum(more.s[i]) || char_in(more.s[i], "-._~"))
			text_add(text, (span_t){more.s + i, 1});
		else
			text_printf(text, "%%%02X", (unsigned char)more.s[i]);
	}
}

const char *text_printable(span_t from, char *buffer, size_t size)
{
	text_t text = text_on(buffer, size);

	text_add_printable(&text, from);
	return buffer;
}
