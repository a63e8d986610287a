/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a caller is: a shape, a civic address, or both. It holds no pointers.
 */
#ifndef IMS_EMERG_BODY_LOCATION_H
#define IMS_EMERG_BODY_LOCATION_H

#include <math.h>

#include "../sip/span.h"

#define CIVIC_TEXT_MAX 128
#define METRES_PER_DEGREE 111195.0
#define RADIANS_PER_DEGREE (M_PI / 180)

typedef enum
{
	SHAPE_NONE,
	SHAPE_POINT,
	SHAPE_CIRCLE,
	SHAPE_ELLIPSE,
	SHAPE_ARCBAND,
	SHAPE_POLYGON,
	SHAPE_SPHERE,
	SHAPE_ELLIPSOID,
	SHAPE_PRISM,
	SHAPE_KINDS
} shape_kind_t;

typedef struct
{
	double lat, lon;
} position_t;

/* A shape, reduced to what routing needs: the circle around its centre that
 * holds it. */
typedef struct
{
	shape_kind_t kind;
	position_t centre;
	double radius; /* metres */
} shape_t;

/* What a cell covers. */
typedef struct
{
	position_t mast;
	double azimuth, beam; /* degrees; clockwise from north, and in all */
	double range;		  /* metres; 0 if there is no sector */
} sector_t;

/* In the order of the RFC 5139 schema. */
typedef enum
{
	CIVIC_COUNTRY,
	CIVIC_A1,
	CIVIC_A2,
	CIVIC_A3,
	CIVIC_A4,
	CIVIC_A5,
	CIVIC_A6,
	CIVIC_PRD,
	CIVIC_RD,
	CIVIC_STS,
	CIVIC_POD,
	CIVIC_HNO,
	CIVIC_HNS,
	CIVIC_LMK,
	CIVIC_LOC,
	CIVIC_FLR,
	CIVIC_NAM,
	CIVIC_PC,
	CIVIC_BLD,
	CIVIC_UNIT,
	CIVIC_ROOM,
	CIVIC_FIELDS
} civic_field_t;

typedef struct
{
	char field[CIVIC_FIELDS][CIVIC_TEXT_MAX];
} civic_t;

typedef struct
{
	shape_t shape;
	bool has_civic;
	civic_t civic;
} location_t;

/* The element names of PIDF-LO. */
extern const char *const shape_names[SHAPE_KINDS];
extern const char *const civic_names[CIVIC_FIELDS];

static inline bool location_is_known(const location_t *location)
{
	return location->shape.kind != SHAPE_NONE || location->has_civic;
}

static inline bool position_is_valid(position_t p)
{
	return fabs(p.lat) <= 90 && fabs(p.lon) <= 180;
}

/* A device with no fix writes zeros. */
static inline bool position_is_fix(position_t p)
{
	return fabs(p.lat) >= 1e-7 || fabs(p.lon) >= 1e-7;
}

/* Any longitude, or a difference of two, brought within 180 degrees. */
static inline double longitude_wrap(double lon)
{
	return remainder(lon, 360);
}

/* Whether it says more than a country, which is all that some phones give
 * before they have a fix. */
bool location_is_usable(const location_t *location);
bool location_has_address(const location_t *location);

/* "UK" is GB; "ZZ", Android's unknown country, is empty. */
span_t civic_country(span_t country);

/* The bearing is in radians from north. */
position_t position_moved(position_t from, double bearing, double metres);

shape_t sector_shape(const sector_t *sector);

#endif
