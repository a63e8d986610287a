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

position_t position_moved(position_t from, double bearing, double metres)
{
	double lat = from.lat * RADIANS_PER_DEGREE,
		   arc = metres / METRES_PER_DEGREE * RADIANS_PER_DEGREE;
	double sine = sin(lat) * cos(arc) + cos(lat) * sin(arc) * cos(bearing);
	double east = atan2(
			sin(bearing) * sin(arc) * cos(lat), cos(arc) - sin(lat) * sine);

	return (position_t){asin(fmax(-1, fmin(1, sine))) / RADIANS_PER_DEGREE,
			longitude_wrap(from.lon + east / RADIANS_PER_DEGREE)};
}

shape_t sector_shape(const sector_t *sector)
{
	double half = sector->beam / 2 * RADIANS_PER_DEGREE,
		   centroid = 2 * sector->range * sin(half) / (3 * half);

	return (shape_t){SHAPE_ARCBAND,
			position_moved(sector->mast, sector->azimuth * RADIANS_PER_DEGREE,
					centroid),
			fmax(centroid, hypot(sector->range * cos(half) - centroid,
								   sector->range * sin(half)))};
}
