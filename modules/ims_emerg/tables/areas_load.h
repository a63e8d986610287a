/* SPDX-License-Identifier: GPL-2.0-or-later */
/* areas.geojson: from features to the structures of areas.h. */
#ifndef IMS_EMERG_TABLES_AREAS_LOAD_H
#define IMS_EMERG_TABLES_AREAS_LOAD_H

#include "loader.h"

#define AREAS_MAX_VERTICES 100000000U

void areas_load(loader_t *loader, span_t text);

#endif
