/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "overlay.h"

#include <stdlib.h>

#include "../tables/validity.h"

/* Positions are rounded to about a centimetre. */
#define NOISE_METRES 0.05

static GEOSGeometry *make_ring(
		GEOSContextHandle_t geos, const snapshot_t *snapshot, uint32_t index)
{
	const ring_t *ring =
			SNAPSHOT_ITEMS(snapshot, SECTION_RINGS, ring_t) + index;
	const point_t *vertices =
			SNAPSHOT_ITEMS(snapshot, SECTION_VERTICES, point_t)
			+ ring->first_vertex;
	GEOSCoordSequence *sequence =
			GEOSCoordSeq_create_r(geos, ring->edges + 1, 2);

	for(uint32_t i = 0; sequence && i <= ring->edges; i++)
		GEOSCoordSeq_setXY_r(geos, sequence, i, vertices[i].x / POINT_UNITS,
				vertices[i].y / POINT_UNITS);
	return sequence ? GEOSGeom_createLinearRing_r(geos, sequence) : NULL;
}

GEOSGeometry *overlay_polygon(
		GEOSContextHandle_t geos, const snapshot_t *snapshot, uint32_t index)
{
	const polygon_t *polygon = areas_polygon(snapshot, index);
	GEOSGeometry **rings = calloc(polygon->rings, sizeof(GEOSGeometry *)),
				 *made = NULL, *mended;
	uint32_t count = 0;

	while(rings && count < polygon->rings
			&& (rings[count] = make_ring(
						geos, snapshot, polygon->first_ring + count)))
		count++;
	if(count)
		made = GEOSGeom_createPolygon_r(geos, rings[0], rings + 1, count - 1);
	free(rings);
	if(!made || validity_holds(geos, made))
		return made;
	/* Rounding can make a valid polygon touch itself. */
	mended = GEOSBuffer_r(geos, made, 0, 1);
	GEOSGeom_destroy_r(geos, made);
	return mended;
}

static bool measure_ring(
		const xy_t *ring, size_t count, bool is_hole, void *context)
{
	measure_t *measure = context;
	double twice = 0, base = sin(ring[0].y * RADIANS_PER_DEGREE);

	for(size_t i = 1; i < count; i++) {
		double middle = (ring[i].y + ring[i - 1].y) / 2 * RADIANS_PER_DEGREE,
			   east = ring[i].x - ring[i - 1].x;
		twice += east
				 * (sin(ring[i].y * RADIANS_PER_DEGREE)
						 + sin(ring[i - 1].y * RADIANS_PER_DEGREE)
						 + 4 * sin(middle) - 6 * base)
				 / 3;
		measure->perimeter +=
				hypot(east * cos(middle), ring[i].y - ring[i - 1].y)
				* METRES_PER_DEGREE;
	}
	measure->size += (is_hole ? -1 : 1) * fabs(twice) / 2 / RADIANS_PER_DEGREE
					 * METRES_PER_DEGREE * METRES_PER_DEGREE;
	return true;
}

measure_t overlay_measure(
		GEOSContextHandle_t geos, const GEOSGeometry *geometry)
{
	measure_t measure = {0, 0};

	if(geometry)
		polygons_each_ring(geos, geometry, measure_ring, &measure);
	return measure;
}

bool overlay_is_noise(measure_t measure)
{
	return 2 * measure.size <= NOISE_METRES * measure.perimeter;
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
