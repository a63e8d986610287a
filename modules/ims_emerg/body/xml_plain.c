/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "xml_plain.h"

#define MAX_DEPTH 24

static bool is_plain(span_t xml)
{
	for(size_t i = 0; i < xml.len; i++) {
		signed char c = (signed char)xml.s[i];
		if(c <= '&'
				&& (c == '&'
						|| (c < ' ' && c != '\n' && c != '\r' && c != '\t')))
			return false;
	}
	return true;
}

static void skip_space(span_t *rest)
{
	while(rest->len && rest->s[0] <= ' ')
		*rest = span_skip(*rest, 1);
}

static bool take(span_t *rest, char c)
{
	bool is_there = rest->len && rest->s[0] == c;

	*rest = span_skip(*rest, is_there);
	return is_there;
}

static span_t take_name(span_t *rest)
{
	span_t name = {rest->s, 0};

	for(char c; name.len < rest->len
				&& (c = name.s[name.len],
				   char_is_alnum(c) || c == ':' || c == '-' || c == '_');)
		name.len++;
	*rest = span_skip(*rest, name.len);
	return name;
}

/* Up to that character, which stays. False if there is none. */
static bool take_until(span_t *rest, char c, span_t *before)
{
	const char *end = rest->len ? memchr(rest->s, c, rest->len) : NULL;

	*before = (span_t){rest->s, end ? (size_t)(end - rest->s) : 0};
	*rest = span_skip(*rest, before->len);
	return end;
}

bool xml_plain_next_attribute(span_t *rest, span_t *name, span_t *value)
{
	span_t text;
	char quote;

	skip_space(rest);
	text = *rest;
	if(!(*name = take_name(&text)).len || !take(&text, '=') || !text.len)
		return false;
	quote = text.s[0];
	if(!(take(&text, '"') || take(&text, '\''))
			|| !take_until(&text, quote, value))
		return false;
	*rest = span_skip(text, 1);
	return true;
}

static span_t take_attributes(span_t *rest)
{
	span_t all = *rest, name, value;

	while(xml_plain_next_attribute(rest, &name, &value))
		;
	all.len -= rest->len;
	return all;
}

bool xml_plain_read(span_t xml, const xml_plain_events_t *events)
{
	span_t open[MAX_DEPTH], text;
	size_t depth = 0;

	if(!is_plain(xml))
		return false;
	if(span_eat(&xml, "<?xml ")
			&& (take_attributes(&xml), !span_eat(&xml, "?>")))
		return false;
	for(skip_space(&xml); take(&xml, '<'); events->text(text)) {
		bool is_end = take(&xml, '/');
		span_t name = take_name(&xml), attributes = take_attributes(&xml);

		if(is_end ? !depth || !span_equals(name, open[--depth])
				  : !name.len || depth == MAX_DEPTH)
			return false;
		if(!is_end)
			events->open(name, attributes);
		if(is_end || take(&xml, '/'))
			events->close(name);
		else
			open[depth++] = name;
		if(!take(&xml, '>'))
			return false;
		if(!depth)
			return !xml.len;
		if(!take_until(&xml, '<', &text))
			return false;
	}
	return false;
}
