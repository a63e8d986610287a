/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The snapshot's polygons as GEOS geometries again, for comparing them with
 * each other. Not for calls. */
#ifndef IMS_EMERG_CHECK_OVERLAY_H
#define IMS_EMERG_CHECK_OVERLAY_H

#include "../tables/areas.h"
#include "../tables/geometry.h"

typedef struct
{
	GEOSContextHandle_t geos;
	const snapshot_t *snapshot;
	GEOSGeometry **made; /* each polygon, once it has been needed */
} overlay_t;

/* False with no memory; it must be closed in any case. */
bool overlay_open(overlay_t *overlay, GEOSContextHandle_t geos,
		const snapshot_t *snapshot);
void overlay_close(overlay_t *overlay);

/* NULL if GEOS fails. */
const GEOSGeometry *overlay_polygon(overlay_t *overlay, uint32_t index);

/* The square metres of a geometry, or 0 for NULL and for a sliver that rounding
 * could have made. */
double overlay_size(GEOSContextHandle_t geos, const GEOSGeometry *geometry);

bool overlay_inner_position(GEOSContextHandle_t geos,
		const GEOSGeometry *geometry, position_t *position);

/* Calls `visit` for each two polygons of one service, in different areas, that
 * overlap. False with no memory. */
typedef struct
{
	const area_t *earlier, *later;
	GEOSContextHandle_t geos;
	const GEOSGeometry *geometry;
	double size;
} overlap_t;

typedef void overlap_visit_f(const overlap_t *overlap, void *context);
bool overlay_each_overlap(
		const snapshot_t *snapshot, overlap_visit_f *visit, void *context);

#endif
