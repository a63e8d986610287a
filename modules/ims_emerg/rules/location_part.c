/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location_part.h"

#include <stdlib.h>

#include "../body/pidf.h"
#include "../sip/field.h"
#include "../sip/geolocation.h"
#include "../sip/packing.h"

/* For a whole body, however its parts and layers multiply. */
#define MAX_UNPACKINGS 6

typedef struct
{
	span_t geolocation;
	location_t *location;
	const char **cause;
	int unpackings;
	xmlNode **whole; /* if set, it gets each document that has a location */
} search_t;

static void search_parts(search_t *search, const parts_t *parts);

static void read_document(search_t *search, span_t xml, const char **cause)
{
	location_t own;

	pidf_parse(xml, search->location, cause);
	if(!search->whole)
		return;
	own.shape.kind = SHAPE_NONE;
	own.has_civic = false;
	pidf_parse(xml, &own, &(const char *){NULL});
	if(location_is_known(&own))
		pidf_whole_add(search->whole, xml);
}

static void search_packed(search_t *search, const part_t *part)
{
	struct
	{
		char bytes[XML_MAX_BODY + 1];
		parts_t parts;
	} *inner =
			search->unpackings < MAX_UNPACKINGS ? malloc(sizeof(*inner)) : NULL;
	text_t plain;
	bool is_whole;

	if(!inner)
		return;
	plain = TEXT_ON(inner->bytes);
	is_whole = packing_undo(part->content, &plain);
	/* The start of any text passes for base64. */
	search->unpackings += is_whole || plain.len > part->content.len;
	if(is_whole) {
		multipart_parse(part->type, part->id, text_span(&plain), &inner->parts);
		search_parts(search, &inner->parts);
	} else if(plain.overflow) {
		*search->cause = "it unpacks to more than the limit for XML";
	}
	free(inner);
}

/* Whatever its type: it may be packed, or run together with the SDP. */
static void search_within(search_t *search, const part_t *part)
{
	span_t document = pidf_find(part->content);

	if(document.len)
		read_document(search, document, search->cause);
	else
		search_packed(search, part);
}

/* A shape is what routes best, so the search goes on until there is one. */
static void try_part(search_t *search, const part_t *part, bool *tried)
{
	const char *fault = NULL;

	if(*tried || (search->location->shape.kind != SHAPE_NONE && !search->whole))
		return;
	*tried = true;
	read_document(search, part->content, &fault);
	if(!fault)
		return;
	*search->cause = NULL;
	if(pidf_find(part->content).len != span_trim(part->content).len)
		search_within(search, part);
	if(!*search->cause)
		*search->cause = fault;
}

static void search_parts(search_t *search, const parts_t *parts)
{
	bool tried[MULTIPART_MAX_PARTS] = {false};
	span_t values = search->geolocation, value;

	while(field_next(&values, ',', &value))
		for(size_t i = 0; i < parts->count; i++)
			if(geolocation_names_part(value, &parts->part[i]))
				try_part(search, &parts->part[i], &tried[i]);
	/* What the caller pointed to stands, even if it is only an address. */
	if(!location_is_known(search->location))
		for(size_t i = 0; i < parts->count; i++)
			if(part_has_type(&parts->part[i], PIDF_TYPE))
				try_part(search, &parts->part[i], &tried[i]);
	for(size_t i = 0; i < parts->count && !location_is_known(search->location);
			i++) {
		const char *fault = *search->cause;
		if(!tried[i])
			search_within(search, &parts->part[i]);
		if(fault && !location_is_known(search->location))
			*search->cause = fault;
	}
}

static bool is_promised(span_t geolocation)
{
	span_t value;

	while(field_next(&geolocation, ',', &value))
		if(span_starts(field_uri(value, NULL), "cid:"))
			return true;
	return false;
}

void location_part_read(span_t geolocation, const parts_t *parts,
		location_t *location, const char **cause)
{
	location->shape.kind = SHAPE_NONE;
	location->has_civic = false;
	*cause = NULL;
	search_parts(&(search_t){geolocation, location, cause, 0, NULL}, parts);
	if(location->shape.kind != SHAPE_NONE)
		*cause = NULL;
	else if(!location->has_civic && parts->truncated)
		*cause = "the body has too many parts, or is nested too deeply";
	else if(!location->has_civic && !*cause && is_promised(geolocation))
		*cause = "Geolocation names a body part that is not there";
}

xmlNode *location_part_whole(span_t geolocation, const parts_t *parts)
{
	const char *cause = NULL;
	xmlNode *whole = NULL;

	search_parts(&(search_t){geolocation, &(location_t){.has_civic = false},
						 &cause, 0, &whole},
			parts);
	return whole;
}
