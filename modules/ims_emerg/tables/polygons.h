/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Makes and walks the polygons and rings of a GEOS geometry. */
#ifndef IMS_EMERG_TABLES_POLYGONS_H
#define IMS_EMERG_TABLES_POLYGONS_H

#include <stdbool.h>
#include <stddef.h>

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

/* Calls `visit` for each non-empty polygon, however deep in collections. Stops
 * when it gives false. */
typedef bool polygon_visit_f(const GEOSGeometry *polygon, void *context);
bool polygons_each(GEOSContextHandle_t geos, const GEOSGeometry *geometry,
		polygon_visit_f *visit, void *context);

typedef struct
{
	double x, y; /* longitude, latitude */
} xy_t;

/* Calls `visit` for each ring, whose last vertex repeats its first. A polygon's
 * shell comes before its holes. False if `visit` is, or with no memory. */
typedef bool ring_visit_f(
		const xy_t *vertices, size_t count, bool is_hole, void *context);
bool polygons_each_ring(GEOSContextHandle_t geos, const GEOSGeometry *geometry,
		ring_visit_f *visit, void *context);

/* The last vertex must repeat the first. NULL with no memory. */
GEOSGeometry *polygons_ring(
		GEOSContextHandle_t geos, const xy_t *vertices, size_t count);

/* NULL with no memory. */
GEOSGeometry *polygons_rectangle(GEOSContextHandle_t geos, xy_t low, xy_t high);

#endif
