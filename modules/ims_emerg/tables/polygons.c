/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "polygons.h"

#include <stdlib.h>

bool polygons_each(GEOSContextHandle_t geos, const GEOSGeometry *geometry,
		polygon_visit_f *visit, void *context)
{
	int type = GEOSGeomTypeId_r(geos, geometry);

	if(type == GEOS_POLYGON)
		return GEOSisEmpty_r(geos, geometry) || visit(geometry, context);
	for(int i = 0;
			(type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION)
			&& i < GEOSGetNumGeometries_r(geos, geometry);
			i++)
		if(!polygons_each(
				   geos, GEOSGetGeometryN_r(geos, geometry, i), visit, context))
			return false;
	return true;
}

typedef struct
{
	GEOSContextHandle_t geos;
	ring_visit_f *visit;
	void *context;
} walk_t;

static bool visit_ring(
		const walk_t *walk, const GEOSGeometry *ring, bool is_hole)
{
	const GEOSCoordSequence *sequence =
			GEOSGeom_getCoordSeq_r(walk->geos, ring);
	unsigned count = 0;
	xy_t *vertices =
			sequence && GEOSCoordSeq_getSize_r(walk->geos, sequence, &count)
					? calloc(count + 1, sizeof(*vertices))
					: NULL;
	bool goes_on = vertices
				   && (!count
						   || (GEOSCoordSeq_copyToBuffer_r(
									   walk->geos, sequence, &vertices->x, 0, 0)
								   && walk->visit(vertices, count, is_hole,
										   walk->context)));

	free(vertices);
	return goes_on;
}

static bool visit_rings(const GEOSGeometry *polygon, void *context)
{
	const walk_t *walk = context;
	bool goes_on =
			visit_ring(walk, GEOSGetExteriorRing_r(walk->geos, polygon), false);

	for(int i = 0;
			goes_on && i < GEOSGetNumInteriorRings_r(walk->geos, polygon); i++)
		goes_on = visit_ring(
				walk, GEOSGetInteriorRingN_r(walk->geos, polygon, i), true);
	return goes_on;
}

bool polygons_each_ring(GEOSContextHandle_t geos, const GEOSGeometry *geometry,
		ring_visit_f *visit, void *context)
{
	return polygons_each(
			geos, geometry, visit_rings, &(walk_t){geos, visit, context});
}

GEOSGeometry *polygons_ring(
		GEOSContextHandle_t geos, const xy_t *vertices, size_t count)
{
	GEOSCoordSequence *sequence = GEOSCoordSeq_copyFromBuffer_r(
			geos, &vertices->x, (unsigned)count, 0, 0);

	return sequence ? GEOSGeom_createLinearRing_r(geos, sequence) : NULL;
}

GEOSGeometry *polygons_rectangle(GEOSContextHandle_t geos, xy_t low, xy_t high)
{
	const xy_t corners[] = {low, {high.x, low.y}, high, {low.x, high.y}, low};
	GEOSGeometry *shell = polygons_ring(geos, corners, 5);

	return shell ? GEOSGeom_createPolygon_r(geos, shell, NULL, 0) : NULL;
}
