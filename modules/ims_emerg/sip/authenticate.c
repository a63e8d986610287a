/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "authenticate.h"

#include "field.h"

/* One header may hold several challenges, so any item may begin with a scheme,
 * which `scheme` gets. */
static bool is_key(span_t item, span_t *scheme)
{
	span_t name = span_trim(span_cut(&item, "=")), word = SPAN_NONE;

	*scheme = SPAN_NONE;
	if(span_next_word(&name, " \t\r\n", &word) && span_trim(name).len) {
		*scheme = word;
		word = span_trim(name);
	}
	return word.len == 2 && (span_is(word, "ck") || span_is(word, "ik"));
}

void authenticate_copy_without_keys(text_t *out, span_t challenge)
{
	const char *separator = "";
	span_t item, scheme;

	while(field_next(&challenge, ',', &item)) {
		bool drops = is_key(item, &scheme);
		if(drops && !scheme.len)
			continue;
		text_put(out, separator);
		text_add(out, drops ? scheme : item);
		separator = drops ? " " : ", ";
	}
}

bool authenticate_has_keys(span_t challenge)
{
	span_t item, scheme;

	while(field_next(&challenge, ',', &item))
		if(is_key(item, &scheme))
			return true;
	return false;
}
