/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "fold.h"

#include <stdlib.h>
#include <unicase.h>
#include <uninorm.h>

static bool is_ascii(span_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(text.s[i] & 0x80)
			return false;
	return true;
}

/* What keyboards and word processors turn into each other, and the dotted and
 * dotless i of Turkish. */
static const struct
{
	const char *from, *to;
} look_alikes[] = {{"\xe2\x80\x99", "'"}, {"\xe2\x80\x98", "'"},
		{"\xe2\x80\x90", "-"}, {"\xe2\x80\x93", "-"}, {"\xc4\xb1", "i"},
		{"i\xcc\x87", "i"}};

static void add_unicode_word(text_t *out, span_t word)
{
	while(word.len) {
		size_t i = 0;
		while(i < COUNT_OF(look_alikes)
				&& !span_eat(&word, look_alikes[i].from))
			i++;
		if(i < COUNT_OF(look_alikes)) {
			text_put(out, look_alikes[i].to);
		} else {
			text_add(out, (span_t){word.s, 1});
			word = span_skip(word, 1);
		}
	}
}

void fold_name(text_t *out, span_t name)
{
	size_t start = out->len, len = 0;
	uint8_t *folded = is_ascii(name)
							  ? NULL
							  : u8_casefold((const uint8_t *)name.s, name.len,
									  NULL, UNINORM_NFKC, NULL, &len);
	span_t word;

	if(folded)
		name = (span_t){(const char *)folded, len};
	while(span_next_word(&name, " \t\n", &word)) {
		if(out->len > start)
			text_put(out, " ");
		if(folded)
			add_unicode_word(out, word);
		else
			text_add(out, word);
	}
	for(size_t i = start; i < out->len; i++)
		out->s[i] = char_lower(out->s[i]);
	free(folded);
}
