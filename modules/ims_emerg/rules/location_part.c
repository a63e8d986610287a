/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location_part.h"

#include "../body/pidf.h"
#include "../sip/field.h"
#include "../sip/geolocation.h"

/* A shape is what routes best, so the search goes on until there is one. */
static void try_part(const parts_t *parts, size_t index, bool *tried,
		location_t *location, const char **cause)
{
	if(!tried[index] && location->shape.kind == SHAPE_NONE)
		pidf_parse(parts->part[index].content, location, cause);
	tried[index] = true;
}

void location_part_read(span_t geolocation, const parts_t *parts,
		location_t *location, const char **cause)
{
	bool tried[MULTIPART_MAX_PARTS] = {false}, promised = false;
	span_t value;

	location->shape.kind = SHAPE_NONE;
	location->has_civic = false;
	*cause = NULL;
	while(field_next(&geolocation, ',', &value)) {
		promised = promised || span_starts(field_uri(value, NULL), "cid:");
		for(size_t i = 0; i < parts->count; i++)
			if(geolocation_names_part(value, &parts->part[i]))
				try_part(parts, i, tried, location, cause);
	}
	/* What the caller pointed to stands, even if it is only an address. */
	if(!location_is_known(location))
		for(size_t i = 0; i < parts->count; i++)
			if(part_has_type(&parts->part[i], PIDF_TYPE))
				try_part(parts, i, tried, location, cause);
	if(location->shape.kind != SHAPE_NONE)
		*cause = NULL;
	else if(!location->has_civic && parts->truncated)
		*cause = "the body has too many parts, or is nested too deeply";
	else if(!location->has_civic && !*cause && promised)
		*cause = "Geolocation names a body part that is not there";
}
