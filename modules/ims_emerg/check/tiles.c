/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "tiles.h"

#include <stdlib.h>

#include "overlay.h"

#define TILE_VERTICES 2000
#define JAGGED_VERTICES 20000
#define SAMPLES 255
/* Beyond all coordinates, so that a cut has only one side that matters. */
#define FAR 1000.0

bool rect_meets(const rect_t *a, const rect_t *b)
{
	return a->bound[0][0] < b->bound[1][0] && b->bound[0][0] < a->bound[1][0]
		   && a->bound[0][1] < b->bound[1][1]
		   && b->bound[0][1] < a->bound[1][1];
}

rect_t rect_of(GEOSContextHandle_t geos, const GEOSGeometry *geometry)
{
	rect_t rect = {{{0, 0}, {0, 0}}};

	GEOSGeom_getXMin_r(geos, geometry, &rect.bound[0][0]);
	GEOSGeom_getYMin_r(geos, geometry, &rect.bound[0][1]);
	GEOSGeom_getXMax_r(geos, geometry, &rect.bound[1][0]);
	GEOSGeom_getYMax_r(geos, geometry, &rect.bound[1][1]);
	return rect;
}

box_t rect_box(const rect_t *rect)
{
	point_t low = point_of((position_t){rect->bound[0][1], rect->bound[0][0]}),
			high = point_of((position_t){rect->bound[1][1], rect->bound[1][0]});

	return (box_t){low.x, low.y, high.x, high.y};
}

/* A line across each axis through the middle of a tile's vertices. */
typedef struct
{
	size_t stride, seen, samples;
	double sample[2][SAMPLES + 1];
	double at[2];
	size_t below[2], crossings[2];
} cuts_t;

static bool take_samples(
		const xy_t *vertices, size_t count, bool is_hole, void *context)
{
	cuts_t *cuts = context;

	for(size_t i = 0; i < count; i++) {
		if(cuts->seen++ % cuts->stride || cuts->samples > SAMPLES)
			continue;
		cuts->sample[0][cuts->samples] = vertices[i].x;
		cuts->sample[1][cuts->samples++] = vertices[i].y;
	}
	return true;
}

static bool count_crossings(
		const xy_t *vertices, size_t count, bool is_hole, void *context)
{
	cuts_t *cuts = context;

	for(size_t i = 1; i < count; i++) {
		cuts->below[0] += vertices[i].x < cuts->at[0];
		cuts->below[1] += vertices[i].y < cuts->at[1];
		cuts->crossings[0] += (vertices[i].x < cuts->at[0])
							  != (vertices[i - 1].x < cuts->at[0]);
		cuts->crossings[1] += (vertices[i].y < cuts->at[1])
							  != (vertices[i - 1].y < cuts->at[1]);
	}
	return true;
}

static int by_value(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b)
		   - (*(const double *)a < *(const double *)b);
}

/* The axis whose cut leaves the smaller halves; -1 if neither helps. The cut
 * lies between the points that the snapshot can store, and so on no vertex. */
static int choose_cut(const tile_t *tile, size_t vertices, double *at)
{
	cuts_t cuts = {.stride = (vertices / SAMPLES + 1) | 1};
	size_t least = vertices * 7 / 8;
	int best = -1;

	for(size_t i = 0; i < tile->count; i++)
		polygons_each_ring(
				tile->geos, tile->patch[i].geometry, take_samples, &cuts);
	for(int axis = 0; axis < 2; axis++) {
		qsort(cuts.sample[axis], cuts.samples, sizeof(double), by_value);
		cuts.at[axis] =
				(floor(cuts.sample[axis][cuts.samples / 2] * POINT_UNITS + 0.25)
						+ 0.37)
				/ POINT_UNITS;
	}
	for(size_t i = 0; i < tile->count; i++)
		polygons_each_ring(
				tile->geos, tile->patch[i].geometry, count_crossings, &cuts);
	for(int axis = 0; axis < 2; axis++) {
		size_t larger =
				(2 * cuts.below[axis] > vertices ? cuts.below[axis]
												 : vertices - cuts.below[axis])
				+ 3 * cuts.crossings[axis];
		if(larger < least && cuts.at[axis] > tile->rect.bound[0][axis]
				&& cuts.at[axis] < tile->rect.bound[1][axis]) {
			least = larger;
			*at = cuts.at[best = axis];
		}
	}
	return best;
}

static void clear(tile_t *tile)
{
	for(size_t i = 0; i < tile->count; i++)
		GEOSGeom_destroy_r(tile->geos, tile->patch[i].geometry);
	free(tile->patch);
}

/* Takes the geometry over. False for NULL. */
static bool add_patch(
		tile_t *tile, GEOSGeometry *geometry, const area_t *area, int source)
{
	if(geometry && GEOSisEmpty_r(tile->geos, geometry))
		GEOSGeom_destroy_r(tile->geos, geometry);
	else if(geometry)
		tile->patch[tile->count++] = (patch_t){
				geometry, area, source, rect_of(tile->geos, geometry)};
	return geometry;
}

static bool cut_half(
		const tile_t *tile, int axis, double at, int side, tile_t *half)
{
	rect_t window = {{{-FAR, -FAR}, {FAR, FAR}}};
	bool is_cut;

	*half = (tile_t){tile->geos, tile->rect, tile->frame,
			calloc(tile->count + 1, sizeof(patch_t)), 0, false};
	half->rect.bound[!side][axis] = window.bound[!side][axis] = at;
	is_cut = half->patch;
	for(const patch_t *patch = tile->patch;
			is_cut && patch < tile->patch + tile->count; patch++)
		is_cut = !rect_meets(&patch->rect, &window)
				 || add_patch(half,
						 GEOSClipByRect_r(tile->geos, patch->geometry,
								 window.bound[0][0], window.bound[0][1],
								 window.bound[1][0], window.bound[1][1]),
						 patch->area, patch->source);
	return is_cut;
}

/* Takes the tile over. */
static bool divide(tile_t *tile, tile_visit_f *visit, void *context)
{
	size_t vertices = 0;
	tile_t half[2];
	bool is_whole;
	double at = 0;
	int axis;

	for(size_t i = 0; i < tile->count; i++) {
		size_t own = (size_t)GEOSGetNumCoordinates_r(
				tile->geos, tile->patch[i].geometry);
		vertices += own;
		tile->is_too_jagged = tile->is_too_jagged || own > JAGGED_VERTICES;
	}
	if(vertices <= TILE_VERTICES
			|| (axis = choose_cut(tile, vertices, &at)) < 0) {
		visit(tile, context);
		clear(tile);
		return true;
	}
	is_whole = cut_half(tile, axis, at, 0, &half[0]);
	is_whole = cut_half(tile, axis, at, 1, &half[1]) && is_whole;
	clear(tile);
	is_whole = divide(&half[0], visit, context) && is_whole;
	return divide(&half[1], visit, context) && is_whole;
}

static bool add_source(tile_t *tile, const tile_source_t *source, int number)
{
	time_t now = time(NULL);

	for(uint32_t i = 0; i < areas_polygon_count(source->snapshot); i++) {
		const area_t *area = areas_of_polygon(source->snapshot, i);
		if(area->service == source->service
				&& (!area->expires || area->expires > now)
				&& !add_patch(tile,
						overlay_polygon(tile->geos, source->snapshot, i), area,
						number))
			return false;
	}
	return true;
}

bool tiles_walk(GEOSContextHandle_t geos, const tile_source_t *sources,
		size_t count, tile_visit_f *visit, void *context)
{
	tile_t all = {.geos = geos, .frame = {{{-181, -91}, {181, 91}}}};
	size_t polygons = 1;
	bool is_whole;

	for(size_t i = 0; i < count; i++)
		polygons += areas_polygon_count(sources[i].snapshot);
	all.rect = all.frame;
	is_whole = (all.patch = calloc(polygons, sizeof(patch_t)));
	for(size_t i = 0; is_whole && i < count; i++)
		is_whole = add_source(&all, &sources[i], (int)i);
	if(is_whole && all.count)
		return divide(&all, visit, context);
	clear(&all);
	return is_whole;
}
