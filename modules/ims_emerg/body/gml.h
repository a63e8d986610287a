/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The geodetic shapes of RFC 5491. */
#ifndef IMS_EMERG_BODY_GML_H
#define IMS_EMERG_BODY_GML_H

#include "location.h"
#include "xml.h"

#define GML_MAX_VERTICES 1024

/* Which shape an element is, if any. */
shape_kind_t gml_kind(const xmlNode *node);

/* False, with the cause, if the shape is empty, malformed or out of range. */
bool gml_parse_shape(const xmlNode *node, shape_t *shape, const char **cause);

/* Reads a ring's vertices and gives their number: 0, with the cause, for a bad
 * ring or more than `max`. */
size_t gml_parse_ring(const xmlNode *ring, position_t *vertices, size_t max,
		const char **cause);

#endif
