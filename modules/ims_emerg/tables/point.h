/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A position as the snapshot stores it: in units of 1e-7 degree, about a
 * centimetre. */
#ifndef IMS_EMERG_TABLES_POINT_H
#define IMS_EMERG_TABLES_POINT_H

#include "../body/location.h"

#define POINT_UNITS 1e7

typedef struct
{
	int32_t x, y; /* longitude, latitude */
} point_t;

#define NO_POINT ((point_t){INT32_MIN, INT32_MIN})

static inline bool point_is_set(point_t point)
{
	return point.x != INT32_MIN;
}

static inline point_t point_of(position_t position)
{
	return (point_t){(int32_t)lrint(position.lon * POINT_UNITS),
			(int32_t)lrint(position.lat * POINT_UNITS)};
}

static inline position_t point_position(point_t point)
{
	return (position_t){point.y / POINT_UNITS, point.x / POINT_UNITS};
}

static inline bool point_is_fix(point_t point)
{
	return point_is_set(point) && position_is_fix(point_position(point));
}

#endif
