/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "json_writer.h"

static void begin(text_t *out, const char *name)
{
	if(out->len && out->s[out->len - 1] != '{' && out->s[out->len - 1] != '[')
		text_put(out, ",");
	if(!name)
		return;
	text_put(out, "\"");
	text_put(out, name);
	text_put(out, "\":");
}

void json_write_open(text_t *out, const char *name, const char *bracket)
{
	begin(out, name);
	text_put(out, bracket);
}

void json_write_text(text_t *out, const char *name, span_t text)
{
	size_t done = 0;

	if(!text.len)
		return;
	begin(out, name);
	text_put(out, "\"");
	for(size_t i = 0; i < text.len; i++) {
		if(text.s[i] != '"' && text.s[i] != '\\')
			continue;
		text_add_printable(out, (span_t){text.s + done, i - done});
		text_put(out, "\\");
		done = i;
	}
	text_add_printable(out, span_skip(text, done));
	text_put(out, "\"");
}

void json_write_number(text_t *out, const char *name, long number)
{
	begin(out, name);
	text_put(out, number < 0 ? "-" : "");
	text_add_number(out, number < 0 ? -(uint64_t)number : (uint64_t)number);
}

void json_write_degrees(text_t *out, const char *name, double degrees)
{
	begin(out, name);
	text_add_decimal(out, degrees);
}
