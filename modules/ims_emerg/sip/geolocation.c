/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "geolocation.h"

#include "field.h"
#include "uri.h"

bool geolocation_names_part(span_t value, const part_t *part)
{
	span_t uri = field_uri(value, NULL), id = part->id;
	char plain[URI_MAX];

	/* Some phones write "sip:" for "cid:", or repeat the scheme in Content-ID.
	 */
	if(!span_eat(&uri, "cid:"))
		span_eat(&uri, "sip:");
	if(!span_eat(&id, "cid:"))
		span_eat(&id, "sip:");
	return id.len
		   && (span_equals(uri, id)
				   || span_equals(
						   span_unescape(uri, plain, sizeof(plain)), id));
}

span_t geolocation_http_uri(span_t value)
{
	span_t uri = field_uri(value, NULL);

	return span_starts(uri, "http://") || span_starts(uri, "https://")
				   ? uri
				   : SPAN_NONE;
}

bool geolocation_may_name_source(span_t header)
{
	while(header.len) {
		if(span_holds(span_cut(&header, "<"), "loc-src"))
			return true;
		if(span_find(header, SPAN(">")))
			span_cut(&header, ">");
		else
			return span_holds(header, "loc-src");
	}
	return false;
}

void geolocation_copy_without_source(text_t *out, span_t header)
{
	static const char *const source[] = {"loc-src", NULL};
	span_t value;

	while(field_next(&header, ',', &value)) {
		text_put(out, out->len ? ", " : "");
		field_copy_without(out, value, source);
	}
}

bool geolocation_has_reference(span_t values)
{
	span_t value;

	while(field_next(&values, ',', &value))
		if(!span_starts(field_uri(value, NULL), "cid:"))
			return true;
	return false;
}
