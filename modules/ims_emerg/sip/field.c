/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "field.h"

/* The offset of the first `stop` outside quotes and brackets, or the length. */
static size_t find_outside(span_t text, char stop)
{
	const char *found = text.len ? memchr(text.s, stop, text.len) : NULL;
	size_t first = found ? (size_t)(found - text.s) : text.len;
	bool quoted = false;

	if(!found || (!memchr(text.s, '"', first) && !memchr(text.s, '<', first)))
		return first;
	for(size_t i = 0; i < text.len; i++) {
		char c = text.s[i];
		if(quoted) {
			i += c == '\\';
			quoted = c != '"';
		} else if(c == stop) {
			return i;
		} else if(c == '<') {
			if(!(found = memchr(text.s + i, '>', text.len - i)))
				break;
			i = (size_t)(found - text.s);
		} else {
			quoted = c == '"';
		}
	}
	return text.len;
}

bool field_next(span_t *list, char separator, span_t *item)
{
	while(list->len) {
		size_t end = find_outside(*list, separator);
		*item = span_trim((span_t){list->s, end});
		*list = span_skip(*list, end + 1);
		if(item->len)
			return true;
	}
	return false;
}

span_t field_head(span_t value)
{
	return span_trim((span_t){value.s, find_outside(value, ';')});
}

span_t field_param_name(span_t item)
{
	return span_trim(span_cut(&item, "="));
}

bool field_param(span_t params, const char *name, span_t *value)
{
	span_t item;

	while(field_next(&params, ';', &item)) {
		if(!span_is(span_trim(span_cut(&item, "=")), name))
			continue;
		item = span_trim(item);
		if(item.len >= 2 && item.s[0] == '"' && item.s[item.len - 1] == '"')
			item = (span_t){item.s + 1, item.len - 2};
		if(value)
			*value = item;
		return true;
	}
	return false;
}

span_t field_uri(span_t value, span_t *params)
{
	size_t open = find_outside(value, '<');
	span_t uri;

	if(open < value.len) {
		value = span_skip(value, open + 1);
		uri = span_cut(&value, ">");
	} else {
		uri = span_cut(&value, ";");
	}
	if(params)
		*params = value;
	return span_trim(uri);
}

void field_copy_without(text_t *out, span_t value, const char *const *names)
{
	const char *separator = "";
	span_t item;

	while(field_next(&value, ';', &item)) {
		const char *const *name = names;
		while(*name && !span_is(field_param_name(item), *name))
			name++;
		if(*name)
			continue;
		text_put(out, separator);
		text_add(out, item);
		separator = ";";
	}
}

bool field_has_word(span_t list, const char *word)
{
	span_t item;

	while(span_next_word(&list, ",; \t", &item))
		if(span_is(item, word))
			return true;
	return false;
}

void field_unquote(text_t *out, span_t text)
{
	for(size_t i = 0; i < text.len; i++) {
		i += text.s[i] == '\\' && i + 1 < text.len;
		text_add(out, (span_t){text.s + i, 1});
	}
}

void field_quote(text_t *out, span_t text)
{
	text_put(out, "\"");
	for(size_t i = 0; i < text.len; i++) {
		text_put(out, char_in(text.s[i], "\"\\") ? "\\" : "");
		text_add(out, (span_t){text.s + i, 1});
	}
	text_put(out, "\"");
}
