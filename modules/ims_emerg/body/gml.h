/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The geodetic shapes of RFC 5491, read element by element. */
#ifndef IMS_EMERG_BODY_GML_H
#define IMS_EMERG_BODY_GML_H

#include "location.h"
#include "xml_scan.h"

#define GML_MAX_VERTICES 1024
#define GML_MEASURES 7

typedef struct
{
	shape_kind_t kind;
	unsigned depth;	   /* of the shape's element */
	unsigned exterior; /* the depth of that one, while it is open */
	unsigned solid;	   /* likewise, of one that says that there are heights */
	bool is_past_exterior;
	int source; /* how good the element is that gave the vertices */
	const char *fault;
	unsigned measured; /* a bit for each */
	double unit, measure[GML_MEASURES];
	position_t *vertices;
	size_t count, max;
} gml_reader_t;

/* Which shape an element of that name is, if any. */
shape_kind_t gml_kind(span_t name);

/* A reader begins at the shape's tag, and then hears of each element up to the
 * close of that one. */
void gml_begin(gml_reader_t *reader, const xml_tag_t *tag,
		position_t vertices[GML_MAX_VERTICES]);
void gml_open(gml_reader_t *reader, const xml_tag_t *tag);
void gml_close(gml_reader_t *reader, const xml_tag_t *tag, span_t text);

/* False, with the cause, if the shape is empty, malformed or out of range. */
bool gml_end(const gml_reader_t *reader, shape_t *shape, const char **cause);

/* All that for an element of a tree. */
bool gml_parse_shape(const xmlNode *node, shape_t *shape, const char **cause);

/* Reads a ring's vertices and gives their number: 0, with the cause, for a bad
 * ring or more than `max`. */
size_t gml_parse_ring(const xmlNode *ring, position_t *vertices, size_t max,
		const char **cause);

#endif
