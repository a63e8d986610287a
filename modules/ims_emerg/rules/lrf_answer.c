/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_answer.h"

#include "../sip/embedded.h"
#include "../sip/field.h"
#include "../sip/geolocation.h"
#include "../sip/uri.h"

#define BODY_MAX 49152
#define TYPE_MAX 512

void lrf_answer_write_external(text_t *out, const parts_t *parts)
{
	const part_t *part = multipart_find(parts, "message/external-body");
	span_t access, url;

	if(part && field_param(part->type, "access-type", &access)
			&& span_is(access, "URL") && field_param(part->type, "URL", &url)
			&& uri_is_clean(url = span_trim(url))
			&& geolocation_http_uri(url).len)
		text_printf(out, "<%.*s>", SPAN_FMT(url));
}

bool lrf_answer_allows_routing(span_t contact_uri)
{
	char buffer[16];

	return span_is(span_trim(embedded_value(contact_uri, "Geolocation-Routing",
						   buffer, sizeof(buffer))),
			"yes");
}

bool lrf_answer_read_body(span_t contact_uri, bool needs_sdp, part_t *body)
{
	static char content[BODY_MAX], type_buffer[2 * TYPE_MAX];
	char raw[TYPE_MAX], named[TYPE_MAX];
	text_t type = TEXT_ON(type_buffer);
	parts_t parts;

	text_printable(span_trim(embedded_value(
						   contact_uri, "Content-Type", raw, sizeof(raw))),
			named, sizeof(named));
	*body = (part_t){named[0] ? span_of(named) : SPAN("multipart/mixed"),
			SPAN_NONE,
			embedded_value(contact_uri, "body", content, sizeof(content)),
			SPAN_NONE, SPAN_NONE};
	multipart_write_type(&type, body);
	body->type = text_span(&type);
	multipart_parse(body->type, SPAN_NONE, body->content, &parts);
	return parts.count
		   && (parts.part[0].whole.len
				   || !span_starts(body->type, "multipart/"))
		   && (!needs_sdp || multipart_find(&parts, "application/sdp"));
}
