/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "avp.h"

static uint32_t read_word(const char *bytes)
{
	uint32_t word = 0;

	for(int i = 0; i < 4; i++)
		word = word << 8 | (uint8_t)bytes[i];
	return word;
}

static size_t padding(size_t len)
{
	return (4 - len % 4) % 4;
}

bool avp_next(span_t *list, avp_type_t *name, span_t *value)
{
	uint32_t word = list->len >= 8 ? read_word(list->s + 4) : 0;
	size_t header = word >> 24 & AVP_VENDOR ? 12 : 8, len = word & 0xffffff;

	if(len < header || len > list->len)
		return false;
	*name = (avp_type_t){read_word(list->s),
			header > 8 ? read_word(list->s + 8) : 0,
			word >> 24 & AVP_MANDATORY};
	*value = (span_t){list->s + header, len - header};
	*list = span_skip(*list, len + padding(len));
	return true;
}

bool avp_next_named(span_t *list, avp_type_t name, span_t *value)
{
	avp_type_t found;

	while(avp_next(list, &found, value))
		if(found.code == name.code && found.vendor == name.vendor)
			return true;
	return false;
}

span_t avp_find(span_t list, avp_type_t name)
{
	span_t value;

	return avp_next_named(&list, name, &value) ? value : SPAN_NONE;
}

int64_t avp_number(span_t value)
{
	return value.len == 4 ? (int64_t)read_word(value.s) : -1;
}

static void add_word(text_t *out, uint32_t word)
{
	const char bytes[] = {(char)(word >> 24), (char)(word >> 16),
			(char)(word >> 8), (char)word};

	text_add(out, (span_t){bytes, sizeof(bytes)});
}

size_t avp_begin(text_t *out, avp_type_t name)
{
	uint32_t flags = (name.vendor ? AVP_VENDOR : 0)
					 | (name.is_mandatory ? AVP_MANDATORY : 0);
	size_t begun = out->len;

	add_word(out, name.code);
	add_word(out, flags << 24);
	if(name.vendor)
		add_word(out, name.vendor);
	return begun;
}

void avp_end(text_t *out, size_t begun)
{
	size_t len = out->len - begun;

	if(out->overflow)
		return;
	for(size_t i = 0; i < 3; i++)
		out->s[begun + 7 - i] = (char)(len >> 8 * i);
	text_add(out, (span_t){"\0\0\0", padding(len)});
}

void avp_add(text_t *out, avp_type_t name, span_t value)
{
	size_t begun = avp_begin(out, name);

	text_add(out, value);
	avp_end(out, begun);
}

void avp_add_number(text_t *out, avp_type_t name, uint32_t value)
{
	size_t begun = avp_begin(out, name);

	add_word(out, value);
	avp_end(out, begun);
}
