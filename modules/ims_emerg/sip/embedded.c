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

static bool next_header(span_t *headers, const char *name, span_t *value)
{
	char buffer[64];

	while(span_next_word(headers, "&", value))
		if(span_is(span_unescape(span_cut(value, "="), buffer, sizeof(buffer)),
				   name))
			return true;
	return false;
}

static span_t headers_of(span_t contact_uri)
{
	span_cut(&contact_uri, "?");
	return contact_uri;
}

span_t embedded_value(
		span_t contact_uri, const char *name, char *buffer, size_t size)
{
	span_t headers = headers_of(contact_uri), value;

	if(!next_header(&headers, name, &value))
		return SPAN_NONE;
	value = span_unescape(value, buffer, size);
	return value.len < size ? value : SPAN_NONE;
}

/* With no brackets, the parameters are the URI's own (RFC 3325 9.1). */
void embedded_copy_uris(
		text_t *out, span_t contact_uri, const char *name, const char *schemes)
{
	char buffer[VALUE_MAX];
	span_t headers = headers_of(contact_uri), values, value;

	while(next_header(&headers, name, &values)) {
		values = span_unescape(values, buffer, sizeof(buffer));
		while(values.len < sizeof(buffer) && field_next(&values, ',', &value)) {
			span_t uri = span_find(value, SPAN("<")) ? field_uri(value, NULL)
													 : value;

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
