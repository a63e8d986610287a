/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location_keys.h"

#include "../sip/field.h"
#include "../sip/text.h"

#define BAD_POSITION                                                           \
	"a position needs lat from -90 to 90 and lon from -180 to 180, in "        \
	"decimal degrees"

bool location_is_key(span_t key)
{
	char word[8];

	return span_copy(key, word, sizeof(word))
		   && field_has_word(SPAN(LOCATION_KEYS), word);
}

const char *location_keys_set(location_keys_t *keys, span_t key, span_t value)
{
	location_t *location = &keys->location;
	shape_t *shape = &location->shape;

	if(!location_is_key(key))
		return "a key is none of: " LOCATION_KEYS;
	if(!(value = span_trim(value)).len)
		return NULL;
	if(span_is(key, "lat"))
		return (keys->has_lat = span_to_double(value, &shape->centre.lat))
					   ? NULL
					   : BAD_POSITION;
	if(span_is(key, "lon"))
		return (keys->has_lon = span_to_double(value, &shape->centre.lon))
					   ? NULL
					   : BAD_POSITION;
	if(span_is(key, "radius"))
		return (keys->has_radius = span_to_double(value, &shape->radius)
								   && shape->radius >= 0 && shape->radius < 1e8)
					   ? NULL
					   : "radius must be a number of metres";
	if(span_is(key, "country") && value.len != 2)
		return "country must be a two-letter code such as US";
	for(int i = 0; i < CIVIC_FIELDS; i++)
		if(span_is(key, civic_names[i]))
			text_printable(i == CIVIC_COUNTRY ? civic_country(value) : value,
					location->civic.field[i], CIVIC_TEXT_MAX);
	location->has_civic = true;
	return NULL;
}

const char *location_keys_finish(location_keys_t *keys)
{
	shape_t *shape = &keys->location.shape;

	if(!keys->has_lat && !keys->has_lon && !keys->has_radius)
		return NULL;
	if(!keys->has_lat || !keys->has_lon || !position_is_valid(shape->centre))
		return BAD_POSITION;
	if(position_is_fix(shape->centre))
		shape->kind = shape->radius > 0 ? SHAPE_CIRCLE : SHAPE_POINT;
	return NULL;
}
