/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "embedded.h"

#include "field.h"
#include "uri.h"

#define VALUE_MAX 32768

static bool has_scheme(span_t uri, const char *schemes)
{
	span_t scheme = span_cut(&uri, ":");
	char text[16];

	return uri.len && span_copy(scheme, text, sizeof(text))
		   && field_has_word(span_of(schemes), text);
}

void embedded_copy_uris(
		text_t *out, span_t contact_uri, const char *name, const char *schemes)
{
	char buffer[VALUE_MAX];
	span_t header, value;

	span_cut(&contact_uri, "?");
	while(span_next_word(&contact_uri, "&", &header)) {
		span_t values;
		if(!span_is(span_unescape(
							span_cut(&header, "="), buffer, sizeof(buffer)),
				   name))
			continue;
		values = span_unescape(header, buffer, sizeof(buffer));
		if(values.len == sizeof(buffer))
			continue;
		while(field_next(&values, ',', &value)) {
			span_t uri = field_uri(value, NULL);
			if(uri_is_clean(uri) && has_scheme(uri, schemes))
				text_printf(
						out, out->len ? ", <%.*s>" : "<%.*s>", SPAN_FMT(uri));
		}
	}
}

void embedded_add_uri(text_t *out, bool first, const char *name, span_t uri)
{
	text_printf(out, "%c%s=%%3C", first ? '?' : '&', name);
	text_add_escaped(out, uri);
	text_put(out, "%3E");
}
