/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The PSAPs' areas as the snapshot holds them, and the search for a position's.
 */
#ifndef IMS_EMERG_TABLES_AREAS_H
#define IMS_EMERG_TABLES_AREAS_H

#include "boxtree.h"
#include "snapshot.h"

/* A leaf of a ring's tree covers this many edges. */
#define RING_RUN_BITS 4
#define RING_RUN (1U << RING_RUN_BITS)

/* One feature of the file; they are numbered in its order. */
typedef struct
{
	uint32_t psap, service;
	uint32_t name; /* a string */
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

/* The smallest area of the service that holds the position, else the nearest
 * within `reach` metres, else NULL. */
const area_t *areas_find(const snapshot_t *snapshot, position_t position,
		double reach, uint32_t service);

#endif
