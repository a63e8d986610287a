/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a GeoJSON geometry into valid GEOS polygons that do not cross 180
 * degrees. */
#ifndef IMS_EMERG_TABLES_GEOMETRY_H
#define IMS_EMERG_TABLES_GEOMETRY_H

#include <jansson.h>

#include "loader.h"
#include "polygons.h"

/* `label` names the feature in messages. NULL after an error; an empty result
 * if repair left nothing. */
GEOSGeometry *geometry_read(loader_t *loader, GEOSContextHandle_t geos,
		json_t *geometry, const char *label);

#endif
