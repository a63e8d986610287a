/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location.h"

const char *const shape_names[SHAPE_KINDS] = {"", "Point", "Circle", "Ellipse",
		"ArcBand", "Polygon", "Sphere", "Ellipsoid", "Prism"};

const char *const civic_names[CIVIC_FIELDS] = {"country", "A1", "A2", "A3",
		"A4", "A5", "A6", "PRD", "RD", "STS", "POD", "HNO", "HNS", "LMK", "LOC",
		"FLR", "NAM", "PC", "BLD", "UNIT", "ROOM"};

bool location_has_address(const location_t *location)
{
	for(int i = CIVIC_COUNTRY + 1; location->has_civic && i < CIVIC_FIELDS; i++)
		if(location->civic.field[i][0])
			return true;
	return false;
}

bool location_is_usable(const location_t *location)
{
	return location->shape.kind != SHAPE_NONE || location_has_address(location);
}

span_t civic_country(span_t country)
{
	if(span_is(country, "UK"))
		return SPAN("GB");
	return span_is(country, "ZZ") ? SPAN_NONE : country;
}
