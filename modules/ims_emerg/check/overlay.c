/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "overlay.h"

#include <stdlib.h>

/* Positions are rounded to about a centimetre. */
#define SLIVER_METRES 0.05

bool overlay_open(overlay_t *overlay, GEOSContextHandle_t geos,
		const snapshot_t *snapshot)
{
	*overlay = (overlay_t){geos, snapshot,
			calloc(areas_polygon_count(snapshot) + 1, sizeof(GEOSGeometry *))};
	return geos && overlay->made;
}

void overlay_close(overlay_t *overlay)
{
	for(uint32_t i = 0;
			overlay->made && i < areas_polygon_count(overlay->snapshot); i++)
		if(overlay->made[i])
			GEOSGeom_destroy_r(overlay->geos, overlay->made[i]);
	free(overlay->made);
}

static GEOSGeometry *make_ring(const overlay_t *overlay, uint32_t index)
{
	const ring_t *ring =
			SNAPSHOT_ITEMS(overlay->snapshot, SECTION_RINGS, ring_t) + index;
	const point_t *vertices =
			SNAPSHOT_ITEMS(overlay->snapshot, SECTION_VERTICES, point_t)
			+ ring->first_vertex;
	GEOSCoordSequence *sequence =
			GEOSCoordSeq_create_r(overlay->geos, ring->edges + 1, 2);

	for(uint32_t i = 0; sequence && i <= ring->edges; i++)
		GEOSCoordSeq_setXY_r(overlay->geos, sequence, i,
				vertices[i].x / POINT_UNITS, vertices[i].y / POINT_UNITS);
	return sequence ? GEOSGeom_createLinearRing_r(overlay->geos, sequence)
					: NULL;
}

static GEOSGeometry *make_polygon(
		const overlay_t *overlay, const polygon_t *polygon)
{
	GEOSGeometry **rings = calloc(polygon->rings, sizeof(GEOSGeometry *)),
				 *made = NULL;
	uint32_t count = 0;

	while(rings && count < polygon->rings
			&& (rings[count] = make_ring(overlay, polygon->first_ring + count)))
		count++;
	if(count)
		made = GEOSGeom_createPolygon_r(
				overlay->geos, rings[0], rings + 1, count - 1);
	free(rings);
	return made;
}

const GEOSGeometry *overlay_polygon(overlay_t *overlay, uint32_t index)
{
	GEOSGeometry **slot = &overlay->made[index], *rounded;

	/* Rounding can make a valid polygon touch itself. */
	if(!*slot
			&& (*slot = make_polygon(
						overlay, areas_polygon(overlay->snapshot, index)))
			&& GEOSisValid_r(overlay->geos, *slot) != 1) {
		rounded = *slot;
		*slot = GEOSBuffer_r(overlay->geos, rounded, 0, 1);
		GEOSGeom_destroy_r(overlay->geos, rounded);
	}
	return *slot;
}

double overlay_size(GEOSContextHandle_t geos, const GEOSGeometry *geometry)
{
	double area = 0, perimeter = 0, south = 0;

	if(!geometry || !GEOSArea_r(geos, geometry, &area) || area <= 0
			|| !GEOSLength_r(geos, geometry, &perimeter)
			|| !GEOSGeom_getYMin_r(geos, geometry, &south))
		return 0;
	return 2 * area / perimeter * METRES_PER_DEGREE < SLIVER_METRES
				   ? 0
				   : area * METRES_PER_DEGREE * METRES_PER_DEGREE
							 * cos(south * RADIANS_PER_DEGREE);
}

bool overlay_inner_position(GEOSContextHandle_t geos,
		const GEOSGeometry *geometry, position_t *position)
{
	GEOSGeometry *point = GEOSPointOnSurface_r(geos, geometry);
	bool found = point && GEOSGeomGetX_r(geos, point, &position->lon) == 1
				 && GEOSGeomGetY_r(geos, point, &position->lat) == 1;

	GEOSGeom_destroy_r(geos, point);
	return found;
}

typedef struct
{
	overlay_t overlay;
	uint32_t current;
	overlap_visit_f *visit;
	void *context;
} walk_t;

static void try_pair(uint32_t other, void *context)
{
	walk_t *walk = context;
	overlay_t *overlay = &walk->overlay;
	overlap_t overlap = {areas_of_polygon(overlay->snapshot, other),
			areas_of_polygon(overlay->snapshot, walk->current), overlay->geos,
			NULL, 0};
	GEOSGeometry *common;

	if(overlap.earlier >= overlap.later
			|| overlap.earlier->service != overlap.later->service
			|| !overlay_polygon(overlay, other)
			|| !overlay_polygon(overlay, walk->current))
		return;
	overlap.geometry = common =
			GEOSIntersection_r(overlay->geos, overlay_polygon(overlay, other),
					overlay_polygon(overlay, walk->current));
	if((overlap.size = overlay_size(overlay->geos, common)) > 0)
		walk->visit(&overlap, walk->context);
	GEOSGeom_destroy_r(overlay->geos, common);
}

bool overlay_each_overlap(
		const snapshot_t *snapshot, overlap_visit_f *visit, void *context)
{
	walk_t walk = {.visit = visit, .context = context};
	bool opened = overlay_open(&walk.overlay, GEOS_init_r(), snapshot);

	for(; opened && walk.current < areas_polygon_count(snapshot);
			walk.current++)
		areas_search(snapshot, areas_polygon(snapshot, walk.current)->box,
				try_pair, &walk);
	overlay_close(&walk.overlay);
	GEOS_finish_r(walk.overlay.geos);
	return opened;
}
