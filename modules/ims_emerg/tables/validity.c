/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "validity.h"

#include <stdlib.h>

#include "point.h"
#include "snapshot.h"

/* Below this many vertices GEOS is quick whatever their shape. */
#define LARGE 5000
#define LEVELS 16

/* It also stands for the edge to the next vertex of its ring. */
typedef struct vertex
{
	int64_t x, y;
	uint32_t before, after;
	uint32_t ring;
	struct crossing *crossing; /* while the sweep line meets that edge */
} vertex_t;

/* An edge on the sweep line, in a skip list from south to north. */
typedef struct crossing
{
	const vertex_t *west, *east;
	bool has_inside_above;
	int levels;
	struct
	{
		struct crossing *below, *above;
	} link[];
} crossing_t;

typedef struct
{
	uint32_t shell; /* the ring itself, unless it is a hole */
	bool is_seen;
} ring_state_t;

typedef struct
{
	section_t vertices, rings;
	uint32_t shell;
	crossing_t *head;
	uint64_t random;
} sweep_t;

static int compare(const vertex_t *a, const vertex_t *b)
{
	return a->x != b->x ? (a->x > b->x) - (a->x < b->x)
						: (a->y > b->y) - (a->y < b->y);
}

/* As the snapshot stores them. */
static bool add_ring(
		const xy_t *points, size_t count, bool is_hole, void *context)
{
	sweep_t *sweep = context;
	uint32_t first = (uint32_t)sweep->vertices.count,
			 number = (uint32_t)sweep->rings.count, len = 0;
	vertex_t *ring = section_grow(&sweep->vertices, count, sizeof(*ring));
	ring_state_t *state = section_grow(&sweep->rings, 1, sizeof(*state));

	if(!ring || !state)
		return false;
	state->shell = sweep->shell = is_hole ? sweep->shell : number;
	for(size_t i = 0; i < count; i++) {
		ring[len] = (vertex_t){llrint(points[i].x * POINT_UNITS),
				llrint(points[i].y * POINT_UNITS), first + len - 1,
				first + len + 1, number, NULL};
		len += !len || compare(&ring[len], &ring[len - 1]);
	}
	if(--len < 3)
		return false;
	ring[0].before = first + len - 1;
	ring[len - 1].after = first;
	sweep->vertices.count = first + len;
	return true;
}

/* 1 if the point lies to the left of the way from a to b, and 0 on its line. */
static int side(const vertex_t *a, const vertex_t *b, const vertex_t *point)
{
	__int128 cross = (__int128)(b->x - a->x) * (point->y - a->y)
					 - (__int128)(b->y - a->y) * (point->x - a->x);

	return (cross > 0) - (cross < 0);
}

/* Other than at a vertex that both have. Both meet the sweep line. */
static bool touch(const crossing_t *a, const crossing_t *b)
{
	if(!a || !b || !a->west || !b->west)
		return false;
	if(a->west == b->west || a->east == b->east)
		return !side(a->west, a->east, b->west)
			   && !side(a->west, a->east, b->east);
	return side(a->west, a->east, b->west) * side(a->west, a->east, b->east)
				   <= 0
		   && side(b->west, b->east, a->west) * side(b->west, b->east, a->east)
					  <= 0;
}

static crossing_t *new_crossing(int levels)
{
	crossing_t *crossing = calloc(
			1, sizeof(*crossing) + (size_t)levels * sizeof(crossing->link[0]));

	if(crossing)
		crossing->levels = levels;
	return crossing;
}

static bool lies_below(const crossing_t *held, const crossing_t *added)
{
	return side(held->west, held->east,
				   held->west == added->west ? added->east : added->west)
		   > 0;
}

/* A shell must begin outside all others, and a hole inside its own shell. */
static bool is_nested_well(sweep_t *sweep, const crossing_t *first)
{
	ring_state_t *rings = sweep->rings.data, *ring = &rings[first->west->ring];
	const crossing_t *below = first->link[0].below;
	bool is_hole = ring->shell != first->west->ring, was_seen = ring->is_seen;

	ring->is_seen = true;
	return was_seen
		   || (is_hole ? below->has_inside_above
								   && rings[below->west->ring].shell
											  == ring->shell
					   : !below->has_inside_above);
}

static bool begin_edge(sweep_t *sweep, vertex_t *edge, const vertex_t *west,
		const vertex_t *east)
{
	uint64_t random = sweep->random =
			sweep->random * 6364136223846793005U + 1442695040888963407U;
	crossing_t *added = edge->crossing = new_crossing(
					   1 + __builtin_clzll(random | 1ULL << 33) / 2),
			   *below = sweep->head;

	if(!added)
		return false;
	added->west = west;
	added->east = east;
	for(int level = LEVELS - 1; level >= 0; level--) {
		crossing_t *above;
		while((above = below->link[level].above) && lies_below(above, added))
			below = above;
		if(level >= added->levels)
			continue;
		added->link[level].below = below;
		added->link[level].above = above;
		below->link[level].above = added;
		if(above)
			above->link[level].below = added;
	}
	added->has_inside_above = !below->has_inside_above;
	return !touch(added, below) && !touch(added, added->link[0].above)
		   && is_nested_well(sweep, added);
}

static bool end_edge(vertex_t *edge)
{
	crossing_t *ended = edge->crossing;
	bool is_clear = !touch(ended->link[0].below, ended->link[0].above);

	for(int level = 0; level < ended->levels; level++) {
		ended->link[level].below->link[level].above = ended->link[level].above;
		if(ended->link[level].above)
			ended->link[level].above->link[level].below =
					ended->link[level].below;
	}
	free(ended);
	edge->crossing = NULL;
	return is_clear;
}

static bool pass_vertex(sweep_t *sweep, vertex_t *vertex)
{
	vertex_t *all = sweep->vertices.data, *before = &all[vertex->before],
			 *after = &all[vertex->after];
	bool begins_back = compare(before, vertex) > 0,
		 begins_on = compare(after, vertex) > 0,
		 is_back_lower = side(vertex, before, after) > 0;

	return (begins_back || end_edge(before)) && (begins_on || end_edge(vertex))
		   && (!begins_back || !is_back_lower
				   || begin_edge(sweep, before, vertex, before))
		   && (!begins_on || begin_edge(sweep, vertex, vertex, after))
		   && (!begins_back || is_back_lower
				   || begin_edge(sweep, before, vertex, before));
}

static int by_position(const void *a, const void *b)
{
	return compare(*(vertex_t *const *)a, *(vertex_t *const *)b);
}

bool validity_is_plain(GEOSContextHandle_t geos, const GEOSGeometry *polygons)
{
	sweep_t sweep = {.head = new_crossing(LEVELS)};
	bool is_valid =
			sweep.head && polygons_each_ring(geos, polygons, add_ring, &sweep);
	size_t count = is_valid ? sweep.vertices.count : 0;
	vertex_t **order = calloc(count + 1, sizeof(vertex_t *)),
			 *all = sweep.vertices.data;

	for(size_t i = 0; order && i < count; i++)
		order[i] = &all[i];
	if((is_valid = is_valid && order))
		qsort(order, count, sizeof(vertex_t *), by_position);
	for(size_t i = 0; is_valid && i < count; i++)
		is_valid = (i + 1 == count || compare(order[i], order[i + 1]))
				   && pass_vertex(&sweep, order[i]);
	for(size_t i = 0; i < count; i++)
		free(all[i].crossing);
	free(order);
	free(sweep.head);
	free(sweep.vertices.data);
	free(sweep.rings.data);
	return is_valid;
}

bool validity_holds(GEOSContextHandle_t geos, const GEOSGeometry *polygons)
{
	return (GEOSGetNumCoordinates_r(geos, polygons) > LARGE
				   && validity_is_plain(geos, polygons))
		   || GEOSisValid_r(geos, polygons) == 1;
}
