/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a GeoJSON geometry into valid GEOS polygons that do not cross 180
 * degrees. */
#ifndef IMS_EMERG_TABLES_GEOMETRY_H
#define IMS_EMERG_TABLES_GEOMETRY_H

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <jansson.h>

#include "loader.h"

/* `label` names the feature in messages. NULL after an error; an empty result
 * if repair left nothing. */
GEOSGeometry *geometry_read(loader_t *loader, GEOSContextHandle_t geos,
		json_t *geometry, const char *label);

/* Calls `visit` for each non-empty polygon, however deep in collections. Stops
 * when it gives false. */
typedef bool geometry_visit_f(const GEOSGeometry *polygon, void *context);
bool geometry_each_polygon(GEOSContextHandle_t geos,
		const GEOSGeometry *geometry, geometry_visit_f *visit, void *context);

#endif
