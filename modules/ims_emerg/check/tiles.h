/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cuts the areas into tiles of few vertices. GEOS's time grows faster than its
 * input, so it gets one tile at a time. */
#ifndef IMS_EMERG_CHECK_TILES_H
#define IMS_EMERG_CHECK_TILES_H

#include "../tables/areas.h"
#include "../tables/polygons.h"

/* In degrees: the lower bounds of x and y, then the upper. */
typedef struct
{
	double bound[2][2];
} rect_t;

/* What a tile has of one of the snapshot's polygons. */
typedef struct
{
	GEOSGeometry *geometry;
	const area_t *area;
	int source; /* which of the snapshots */
	rect_t rect;
} patch_t;

typedef struct
{
	GEOSContextHandle_t geos;
	rect_t rect, frame; /* its own, and that of all tiles */
	patch_t *patch;
	size_t count;
	bool is_too_jagged; /* no cut makes it small enough for GEOS */
} tile_t;

typedef struct
{
	const snapshot_t *snapshot;
	uint32_t service;
} tile_source_t;

/* Visits tiles that cover all the areas and a margin around them. Those that
 * have expired are left out. False with no memory. */
typedef void tile_visit_f(const tile_t *tile, void *context);
bool tiles_walk(GEOSContextHandle_t geos, const tile_source_t *sources,
		size_t count, tile_visit_f *visit, void *context);

bool rect_meets(const rect_t *a, const rect_t *b);

/* Of a geometry that is not empty. */
rect_t rect_of(GEOSContextHandle_t geos, const GEOSGeometry *geometry);

box_t rect_box(const rect_t *rect);

#endif
