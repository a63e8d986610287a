/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "body_filter.h"

#include <stdlib.h>

#include "../body/ims3gpp.h"
#include "../body/pidf.h"
#include "../sip/field.h"
#include "../sip/geolocation.h"
#include "../sip/packing.h"
#include "../sip/sdp.h"
#include "location_part.h"

#define SDP_TYPE "application/sdp"
#define MAX_LAYERS 3

span_t body_filter_sdp(const parts_t *parts)
{
	const part_t *part = multipart_find(parts, SDP_TYPE);

	return part ? sdp_lines(part->content) : SPAN_NONE;
}

static bool is_location(const part_t *part, span_t geolocation)
{
	span_t value;

	while(!part_has_type(part, SDP_TYPE)
			&& field_next(&geolocation, ',', &value))
		if(geolocation_names_part(value, part))
			return true;
	return part_has_type(part, PIDF_TYPE);
}

/* Packed, or run together with something else. */
static bool hides_location(const part_t *part)
{
	parts_t one = {.part = {*part}, .count = 1};
	location_t location;
	const char *cause;

	location_part_read(SPAN_NONE, &one, &location, &cause);
	return location_is_known(&location) || pidf_find(part->content).len;
}

static bool copy_sdp(text_t *out, const parts_t *parts, int layers)
{
	span_t sdp = body_filter_sdp(parts);
	struct
	{
		char bytes[XML_MAX_BODY + 1];
		parts_t parts;
	} *inner = !sdp.len && layers ? malloc(sizeof(*inner)) : NULL;
	bool is_found = sdp.len;

	text_add(out, sdp);
	for(size_t i = 0; inner && !is_found && i < parts->count; i++) {
		const part_t *part = &parts->part[i];
		text_t plain = TEXT_ON(inner->bytes);

		if(!(part_has_type(part, SDP_TYPE)
				   || span_starts(part->type, "multipart/"))
				|| !packing_undo(part->content, &plain))
			continue;
		multipart_parse(
				part->type, SPAN_NONE, text_span(&plain), &inner->parts);
		is_found = copy_sdp(out, &inner->parts, layers - 1);
	}
	free(inner);
	return is_found;
}

/* In a multipart its last line may lack its end. */
static part_t sdp_alone(text_t *out, const parts_t *parts)
{
	if(copy_sdp(out, parts, MAX_LAYERS) && out->len
			&& out->s[out->len - 1] != '\n')
		text_put(out, "\r\n");
	return (part_t){
			SPAN(SDP_TYPE), SPAN_NONE, text_span(out), SPAN_NONE, SPAN_NONE};
}

static bool must_become_optional(const part_t *part, unsigned wishes)
{
	span_t handling = SPAN_NONE;

	field_param(
			part_header(part, "Content-Disposition"), "handling", &handling);
	return (wishes & BODY_OPTIONAL_LOCATION) && part_has_type(part, PIDF_TYPE)
		   && !span_is(handling, "optional");
}

static span_t take_until(span_t *text, const char *end)
{
	span_t taken = {text->s, (size_t)(end - text->s)};

	*text = span_skip(*text, taken.len);
	return taken;
}

static void write_optional_headers(text_t *out, const part_t *part)
{
	static const char *const replaced[] = {"handling", NULL};
	span_t headers = part->headers,
		   disposition = part_header(part, "Content-Disposition");

	if(disposition.len) {
		text_add(out, take_until(&headers, disposition.s));
		field_copy_without(out, disposition, replaced);
		text_put(out, ";handling=optional");
	} else {
		text_put(out, OPTIONAL_PART_HEADER);
	}
	text_add(out, span_skip(headers, disposition.len));
}

static part_t as_body(
		text_t *out, const parts_t *parts, part_t part, unsigned wishes)
{
	if(part_has_type(&part, SDP_TYPE) && body_filter_sdp(parts).len)
		return sdp_alone(out, parts);
	if(must_become_optional(&part, wishes)) {
		write_optional_headers(out, &part);
		part.headers = text_span(out);
	}
	return part;
}

static span_t copy_multipart(text_t *out, span_t content, const parts_t *parts,
		const bool *goes, unsigned wishes)
{
	for(size_t i = 0; i < parts->count; i++) {
		const part_t *part = &parts->part[i];
		span_t replaced = goes[i] ? part->whole : part->headers;

		if(!goes[i] && !must_become_optional(part, wishes))
			continue;
		text_add(out, take_until(&content, replaced.s));
		content = span_skip(content, replaced.len);
		if(!goes[i])
			write_optional_headers(out, part);
	}
	text_add(out, content);
	return text_span(out);
}

bool body_filter(part_t *body, span_t geolocation, unsigned wishes, text_t *out)
{
	bool goes[MULTIPART_MAX_PARTS], is_changed = false, is_hiding;
	const part_t *last = NULL;
	size_t staying = 0;
	parts_t parts;

	multipart_parse(body->type, body->id, body->content, &parts);
	is_hiding = ((wishes & BODY_NO_LOCATION) && parts.truncated)
				|| ((wishes & BODY_SDP_ALONE) && body->content.len
						&& !part_has_type(body, SDP_TYPE));
	if(parts.count == 1 && !parts.part[0].whole.len)
		parts.part[0].headers = body->headers;
	for(size_t i = 0; i < parts.count; i++) {
		const part_t *part = &parts.part[i];

		goes[i] = ((wishes & BODY_NO_3GPP) && part_has_type(part, IMS3GPP_TYPE))
				  || ((wishes & BODY_NO_LOCATION)
						  && is_location(part, geolocation));
		is_hiding = is_hiding
					|| (!goes[i] && (wishes & BODY_NO_LOCATION)
							&& hides_location(part));
		is_changed =
				is_changed || goes[i] || must_become_optional(part, wishes);
		staying += !goes[i];
		last = goes[i] ? last : part;
	}
	if(!is_changed && !is_hiding)
		return false;
	if(is_hiding)
		*body = sdp_alone(out, &parts);
	else if(!last)
		body->content = SPAN_NONE;
	else if(staying == 1 && !parts.truncated
			&& (parts.count > 1 || !last->whole.len))
		*body = as_body(out, &parts, *last, wishes);
	else
		body->content =
				copy_multipart(out, body->content, &parts, goes, wishes);
	return true;
}
