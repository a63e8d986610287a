/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Splits a GeoJSON text into features, so that only one is in memory as JSON at
 * a time. */
#ifndef IMS_EMERG_TABLES_GEOJSON_H
#define IMS_EMERG_TABLES_GEOJSON_H

#include <jansson.h>

#include "loader.h"

typedef void geojson_feature_f(
		loader_t *loader, json_t *feature, void *context);

/* Takes a FeatureCollection, a lone Feature, an array of them or one after
 * another. The loader's line is the feature's first while it is handed over. */
void geojson_read(
		loader_t *loader, span_t text, geojson_feature_f *take, void *context);

/* A member by its name in any letter case, or NULL. */
json_t *geojson_member(json_t *object, const char *name);

#endif
