/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The PSAPs' areas as the snapshot holds them, and the search for a position's.
 */
#ifndef IMS_EMERG_TABLES_AREAS_H
#define IMS_EMERG_TABLES_AREAS_H

#include <time.h>

#include "boxtree.h"
#include "snapshot.h"

/* A leaf of a ring's tree covers this many edges. */
#define RING_RUN_BITS 4
#define RING_RUN (1U << RING_RUN_BITS)

/* One feature of the file; they are numbered in its order. */
typedef struct
{
	uint32_t psap, service;
	/* NENA has a service for each kind of agency, such as a sheriff. That one's
	 * area serves the kind, and the `service` that phones ask for too. */
	uint32_t kind;
	bool is_stand_in;		   /* for `service`, where that has no other area */
	time_t effective, expires; /* 0 for no limit */
	uint32_t name, code;	   /* strings */
	uint32_t line, feature;
	double size; /* square metres */
} area_t;

/* The outer ring comes first, then the holes. None crosses 180 degrees. */
typedef struct
{
	box_t box;
	uint32_t area;
	uint32_t first_ring, rings;
} polygon_t;

/* It has `edges` + 1 vertices: the last repeats the first. */
typedef struct
{
	uint32_t first_vertex, edges, first_box;
} ring_t;

static inline uint32_t ring_runs(const ring_t *ring)
{
	return (ring->edges + RING_RUN - 1) / RING_RUN;
}

static inline uint32_t areas_polygon_count(const snapshot_t *snapshot)
{
	return (uint32_t)snapshot->section[SECTION_POLYGONS].count;
}

static inline const polygon_t *areas_polygon(
		const snapshot_t *snapshot, uint32_t index)
{
	return SNAPSHOT_ITEMS(snapshot, SECTION_POLYGONS, polygon_t) + index;
}

static inline const area_t *areas_of_polygon(
		const snapshot_t *snapshot, uint32_t index)
{
	return SNAPSHOT_ITEMS(snapshot, SECTION_AREAS, area_t)
		   + areas_polygon(snapshot, index)->area;
}

/* Whether an area wins over another, or over NULL, where both hold. */
static inline bool areas_prefers(const area_t *area, const area_t *other)
{
	if(!other || area->is_stand_in != other->is_stand_in)
		return !other || other->is_stand_in;
	return area->size < other->size
		   || (area->size == other->size && area < other);
}

static inline bool areas_is_in_force(const area_t *area, time_t at)
{
	return area->effective <= at && (!area->expires || at < area->expires);
}

/* "feature 17 (King County)". A whole file may be on one line, so the number is
 * needed too. */
#define AREA_LABEL_MAX 160
const char *areas_label(const snapshot_t *snapshot, const area_t *area,
		char buffer[AREA_LABEL_MAX]);

/* Visits the polygons whose bounds meet the window. */
void areas_search(const snapshot_t *snapshot, box_t window,
		boxtree_visit_f *visit, void *context);

/* The smallest area of the service that holds the position, else the nearest
 * within `reach` metres, else NULL. */
const area_t *areas_find(const snapshot_t *snapshot, position_t position,
		double reach, uint32_t service);

/* The same with no reach, at another time than now. */
const area_t *areas_find_at(const snapshot_t *snapshot, position_t position,
		uint32_t service, time_t at);

/* False only if all within so many metres is in one area, or in none. */
bool areas_border_is_near(const snapshot_t *snapshot, position_t position,
		double metres, uint32_t service);

#endif
