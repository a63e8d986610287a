/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "span.h"

#include <math.h>
#include <stdlib.h>

int char_hex(char c)
{
	if(char_is_digit(c))
		return c - '0';
	c = char_lower(c);
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

span_t span_trim(span_t text)
{
	while(text.len && char_is_space(text.s[0]))
		text = span_skip(text, 1);
	while(text.len && char_is_space(text.s[text.len - 1]))
		text.len--;
	return text;
}

bool span_equals(span_t a, span_t b)
{
	return a.len == b.len && (a.len == 0 || memcmp(a.s, b.s, a.len) == 0);
}

bool span_holds(span_t text, const char *part)
{
	for(size_t len = strlen(part); text.len && text.len >= len;
			text = span_skip(text, 1))
		if(span_starts(text, part))
			return true;
	return false;
}

bool span_equals_ignoring_case(span_t a, span_t b)
{
	unsigned differences = a.len != b.len;

	for(size_t i = 0; i < a.len && !differences; i++)
		differences =
				a.s[i] != b.s[i] && char_lower(a.s[i]) != char_lower(b.s[i]);
	return !differences;
}

span_t span_cut(span_t *rest, const char *delimiters)
{
	span_t head = *rest;

	if(delimiters[0] && !delimiters[1]) {
		const char *end =
				head.len ? memchr(head.s, delimiters[0], head.len) : NULL;
		if(end)
			head.len = (size_t)(end - head.s);
	} else {
		head.len = 0;
		while(head.len < rest->len && !char_in(head.s[head.len], delimiters))
			head.len++;
	}
	*rest = span_skip(*rest, head.len + 1);
	return head;
}

bool span_next_word(span_t *rest, const char *delimiters, span_t *word)
{
	while(rest->len) {
		*word = span_trim(span_cut(rest, delimiters));
		if(word->len)
			return true;
	}
	return false;
}

const char *span_find(span_t text, span_t needle)
{
	return text.len ? memmem(text.s, text.len, needle.s, needle.len) : NULL;
}

bool span_is_digits(span_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(!char_is_digit(text.s[i]))
			return false;
	return text.len > 0;
}

bool span_to_uint(span_t text, unsigned base, uint64_t *value)
{
	uint64_t sum = 0;

	for(size_t i = 0; i < text.len; i++) {
		int digit = char_hex(text.s[i]);
		if(digit < 0 || (unsigned)digit >= base
				|| __builtin_mul_overflow(sum, base, &sum)
				|| __builtin_add_overflow(sum, (unsigned)digit, &sum))
			return false;
	}
	*value = sum;
	return text.len > 0;
}

/* Up to 22 the product is exact, and quicker than pow(). */
static double power_of_ten(double exponent)
{
	double power = 1;

	if(exponent > 22)
		return pow(10, exponent);
	for(int i = (int)exponent; i > 0; i--)
		power *= 10;
	return power;
}

/* Not strtod(): that obeys the locale, which a KEMI script may have set, and
 * takes "nan" and hex. */
bool span_to_double(span_t text, double *value)
{
	bool negative = span_eat(&text, "-"), point = false, digits = false;
	double sum = 0, scale = 0;
	uint64_t exponent;

	if(!negative)
		span_eat(&text, "+");
	for(; text.len; text = span_skip(text, 1)) {
		if(char_is_digit(text.s[0])) {
			sum = sum * 10 + (text.s[0] - '0');
			scale -= point;
			digits = true;
		} else if(text.s[0] == '.' && !point) {
			point = true;
		} else {
			break;
		}
	}
	if(span_eat(&text, "e")) {
		bool down = span_eat(&text, "-");
		if(!down)
			span_eat(&text, "+");
		if(!span_to_uint(text, 10, &exponent))
			return false;
		scale += down ? -(double)exponent : (double)exponent;
	} else if(text.len) {
		return false;
	}
	sum = scale < 0 ? sum / power_of_ten(-scale) : sum * power_of_ten(scale);
	*value = negative ? -sum : sum;
	return digits && isfinite(sum);
}

bool span_copy(span_t text, char *to, size_t size)
{
	bool fits = text.len < size;

	if(fits && text.len)
		memmove(to, text.s, text.len);
	to[fits ? text.len : 0] = '\0';
	return fits;
}

span_t span_unescape(span_t text, char *buffer, size_t size)
{
	size_t len = 0;
	uint64_t code;

	for(size_t i = 0; i < text.len && len < size; i++) {
		if(text.s[i] == '%' && i + 2 < text.len
				&& span_to_uint((span_t){text.s + i + 1, 2}, 16, &code)) {
			buffer[len++] = (char)code;
			i += 2;
		} else {
			buffer[len++] = text.s[i];
		}
	}
	return (span_t){buffer, len};
}

uint64_t span_hash(span_t text, uint64_t seed)
{
	uint64_t hash = seed + text.len;

	for(; text.len; text = span_skip(text, 8)) {
		uint64_t word = 0;
		if(text.len >= 8)
			memcpy(&word, text.s, 8);
		else
			memcpy(&word, text.s, text.len);
		hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
		hash ^= hash >> 32;
	}
	hash *= 0xd6e8feb86659fd93ULL;
	return hash ^ (hash >> 32);
}

bool span_is_token(span_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(!char_is_alnum(text.s[i]) && !char_in(text.s[i], "-.!%*_+`'~"))
			return false;
	return text.len > 0;
}
