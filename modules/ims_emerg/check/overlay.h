/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The snapshot's polygons as GEOS geometries again, and their measures. Not for
 * calls. */
#ifndef IMS_EMERG_CHECK_OVERLAY_H
#define IMS_EMERG_CHECK_OVERLAY_H

#include "../tables/areas.h"
#include "../tables/polygons.h"

/* The caller frees it. NULL if GEOS fails. */
GEOSGeometry *overlay_polygon(
		GEOSContextHandle_t geos, const snapshot_t *snapshot, uint32_t index);

/* Square metres and metres. They add up over the pieces of a shape. */
typedef struct
{
	double size, perimeter;
} measure_t;

/* Zero for NULL. */
measure_t overlay_measure(
		GEOSContextHandle_t geos, const GEOSGeometry *geometry);

/* So thin that the rounding of positions could have made it. */
bool overlay_is_noise(measure_t measure);

bool overlay_inner_position(GEOSContextHandle_t geos,
		const GEOSGeometry *geometry, position_t *position);

#endif
