/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether polygons are valid. GEOS takes minutes over some large rings, so a
 * sweep in n log n time goes first. */
#ifndef IMS_EMERG_TABLES_VALIDITY_H
#define IMS_EMERG_TABLES_VALIDITY_H

#include "polygons.h"

bool validity_holds(GEOSContextHandle_t geos, const GEOSGeometry *polygons);

/* Shamos and Hoey's sweep alone. It is true only if no two edges touch at all,
 * though rings may touch in a point. */
bool validity_is_plain(GEOSContextHandle_t geos, const GEOSGeometry *polygons);

#endif
