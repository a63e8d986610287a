/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The coordinates in GML's elements, as real senders write them. */
#ifndef IMS_EMERG_BODY_GML_NUMBERS_H
#define IMS_EMERG_BODY_GML_NUMBERS_H

#include "location.h"

#define GML_MALFORMED "its coordinates are missing or malformed"

/* False, with the cause, if it is malformed or out of range. */
bool gml_read_position(span_t text, position_t *position, const char **cause);

/* Gives the number of vertices: 0 for a bad list, and max + 1 for one that is
 * too long. `is_solid` is the document's word that they have heights. */
size_t gml_read_list(span_t text, bool is_solid, position_t *vertices,
		size_t max, const char **cause);

#endif
