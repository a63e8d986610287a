/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "gml.h"

#include "gml_numbers.h"

enum
{
	RADIUS,
	MAJOR_AXIS,
	MINOR_AXIS,
	INNER_RADIUS,
	OUTER_RADIUS,
	START_ANGLE,
	OPENING_ANGLE
};

static const char *const measure_names[GML_MEASURES] = {"radius",
		"semiMajorAxis", "semiMinorAxis", "innerRadius", "outerRadius",
		"startAngle", "openingAngle"};

/* From the worst. Some senders write the numbers as the shape's own text. */
enum
{
	NO_SOURCE,
	OWN_TEXT,
	RING_TEXT,
	VERTEX,
	COORDINATES,
	POSITIONS
};

shape_kind_t gml_kind(span_t name)
{
	for(int kind = SHAPE_POINT; kind < SHAPE_KINDS; kind++)
		if(span_is(name, shape_names[kind]))
			return (shape_kind_t)kind;
	return SHAPE_NONE;
}

static bool has_ring(const gml_reader_t *reader)
{
	return reader->kind == SHAPE_POLYGON || reader->kind == SHAPE_PRISM;
}

static bool says_solid(const xml_tag_t *tag)
{
	return span_is(xml_tag_attribute(tag, "srsDimension"), "3")
		   || span_find(xml_tag_attribute(tag, "srsName"), SPAN("4979"));
}

/* To metres or degrees. */
static double unit_of(span_t uom)
{
	static const struct
	{
		const char *code;
		double factor;
	} units[] = {{"9001", 1}, {"9101", 1 / RADIANS_PER_DEGREE},
			{"rad", 1 / RADIANS_PER_DEGREE}, {"9002", 0.3048}, {"9036", 1000},
			{"km", 1000}};

	for(size_t i = 0; i < COUNT_OF(units); i++)
		if(span_find(uom, span_of(units[i].code)))
			return units[i].factor;
	return 1;
}

void gml_begin(gml_reader_t *reader, const xml_tag_t *tag,
		position_t vertices[GML_MAX_VERTICES])
{
	*reader = (gml_reader_t){.kind = gml_kind(tag->name),
			.depth = tag->depth,
			.fault = GML_MALFORMED,
			.vertices = vertices,
			.max = GML_MAX_VERTICES};
	gml_open(reader, tag);
}

void gml_open(gml_reader_t *reader, const xml_tag_t *tag)
{
	if(!has_ring(reader)) {
		if(tag->depth == reader->depth + 1)
			reader->unit = unit_of(xml_tag_attribute(tag, "uom"));
		return;
	}
	if(!reader->solid && says_solid(tag))
		reader->solid = tag->depth;
	if(!reader->exterior && !reader->is_past_exterior
			&& span_is(tag->name, "exterior")) {
		reader->exterior = tag->depth;
		reader->source = NO_SOURCE;
	}
}

/* One that is malformed is 0: the position still counts. */
static void take_measure(gml_reader_t *reader, span_t name, span_t text)
{
	char digits[64], *comma;
	int which = 0;
	double value;

	while(which < GML_MEASURES && !span_is(name, measure_names[which]))
		which++;
	if(which == GML_MEASURES || (reader->measured & 1U << which))
		return;
	reader->measured |= 1U << which;
	span_copy(span_trim(text), digits, sizeof(digits));
	if((comma = strchr(digits, ',')))
		*comma = '.';
	if(span_to_double(span_of(digits), &value))
		reader->measure[which] = value * reader->unit;
}

static int source_of(const gml_reader_t *reader, const xml_tag_t *tag)
{
	if(span_is(tag->name, "pos"))
		return has_ring(reader) ? VERTEX : POSITIONS;
	if(span_is(tag->name, "coordinates"))
		return COORDINATES;
	if(has_ring(reader) && span_is(tag->name, "posList"))
		return POSITIONS;
	if(has_ring(reader) && span_is(tag->name, "LinearRing"))
		return RING_TEXT;
	return tag->depth == reader->depth || tag->depth == reader->exterior
				   ? OWN_TEXT
				   : NO_SOURCE;
}

static void add_vertex(gml_reader_t *reader, span_t text)
{
	if(reader->count >= reader->max)
		reader->count = reader->max + 1;
	else if(gml_read_position(
					text, &reader->vertices[reader->count], &reader->fault))
		reader->count++;
	else
		reader->count = 0;
}

void gml_close(gml_reader_t *reader, const xml_tag_t *tag, span_t text)
{
	int source = reader->is_past_exterior ? NO_SOURCE : source_of(reader, tag);

	if(source > reader->source) {
		reader->source = source;
		reader->count = 0;
		reader->fault = GML_MALFORMED;
		if(has_ring(reader) && source != VERTEX)
			reader->count = gml_read_list(text, reader->solid, reader->vertices,
					reader->max, &reader->fault);
		else
			add_vertex(reader, text);
	} else if(source == VERTEX && reader->source == VERTEX && reader->count) {
		add_vertex(reader, text);
	} else if(tag->depth == reader->depth + 1) {
		take_measure(reader, tag->name, text);
	}
	if(tag->depth == reader->exterior)
		reader->is_past_exterior = true;
	if(tag->depth == reader->solid)
		reader->solid = 0;
}

static bool has_vertices(const gml_reader_t *reader, const char **cause)
{
	if(reader->count > reader->max)
		*cause = "its polygon has too many vertices";
	else if(reader->count < (has_ring(reader) ? 3 : 1))
		*cause = reader->fault;
	else
		return true;
	return false;
}

static double metres_between(position_t a, position_t b)
{
	double east = longitude_wrap(b.lon - a.lon)
				  * cos((a.lat + b.lat) / 2 * RADIANS_PER_DEGREE);

	return hypot(east, b.lat - a.lat) * METRES_PER_DEGREE;
}

/* The centre of the area, worked out around the first vertex so that 180
 * degrees is no edge. */
static position_t centroid(const position_t *vertices, size_t count)
{
	position_t origin = vertices[0], weighted = {0, 0}, mean = {0, 0}, offset;
	double area = 0, gross = 0;

	for(size_t i = 0; i < count; i++) {
		position_t a = vertices[i], b = vertices[(i + 1) % count];
		double ax = longitude_wrap(a.lon - origin.lon), ay = a.lat - origin.lat;
		double bx = longitude_wrap(b.lon - origin.lon), by = b.lat - origin.lat;
		double cross = ax * by - bx * ay;
		area += cross;
		gross += fabs(cross);
		weighted.lon += (ax + bx) * cross;
		weighted.lat += (ay + by) * cross;
		mean.lon += ax / (double)count;
		mean.lat += ay / (double)count;
	}
	/* A line or a bow tie has no area to speak of, and its centroid could be
	 * anywhere. */
	offset = fabs(area) > 1e-14 && fabs(area) > gross / 16
					 ? (position_t){weighted.lat / (3 * area),
							 weighted.lon / (3 * area)}
					 : mean;
	return (position_t){
			origin.lat + offset.lat, longitude_wrap(origin.lon + offset.lon)};
}

/* Wider than this is the whole Earth. */
static double length_of(const gml_reader_t *reader, int which)
{
	return fmin(fmax(reader->measure[which], 0), 180 * METRES_PER_DEGREE);
}

/* The position is the mast. The caller is in the band, which may not hold it.
 */
static void centre_in_band(const gml_reader_t *reader, shape_t *shape)
{
	double inner = length_of(reader, INNER_RADIUS),
		   outer = fmax(inner, length_of(reader, OUTER_RADIUS));
	double half = fmin(fabs(reader->measure[OPENING_ANGLE]), 360) / 2
				  * RADIANS_PER_DEGREE;
	double middle = (inner + outer) / 2;

	shape->radius = outer;
	if(inner == 0 && half >= M_PI - 1e-6)
		return; /* a whole disc */
	shape->centre = position_moved(shape->centre,
			reader->measure[START_ANGLE] * RADIANS_PER_DEGREE + half, middle);
	shape->radius = hypot(outer * cos(half) - middle, outer * sin(half));
}

bool gml_end(const gml_reader_t *reader, shape_t *shape, const char **cause)
{
	shape_t found = {.kind = reader->kind};

	if(!has_vertices(reader, cause))
		return false;
	found.centre = has_ring(reader) ? centroid(reader->vertices, reader->count)
									: reader->vertices[0];
	if(has_ring(reader))
		for(size_t i = 0; i < reader->count; i++)
			found.radius = fmax(found.radius,
					metres_between(found.centre, reader->vertices[i]));
	else if(found.kind == SHAPE_ARCBAND && position_is_fix(found.centre))
		centre_in_band(reader, &found);
	else if(found.kind == SHAPE_ELLIPSE || found.kind == SHAPE_ELLIPSOID)
		found.radius = fmax(
				length_of(reader, MAJOR_AXIS), length_of(reader, MINOR_AXIS));
	else
		found.radius = length_of(reader, RADIUS);
	if(!position_is_valid(found.centre) || !isfinite(found.radius)) {
		*cause = "its position is out of range";
		return false;
	}
	if(!position_is_fix(found.centre)) {
		*cause = "its position is 0 0, which is no fix";
		return false;
	}
	*shape = found;
	return true;
}

typedef struct
{
	xml_listener_t listener;
	gml_reader_t reader;
} replay_t;

static void on_begin(xml_listener_t *self)
{
}

static void on_open(xml_listener_t *self, const xml_tag_t *tag)
{
	gml_open(&((replay_t *)self)->reader, tag);
}

static void on_close(xml_listener_t *self, const xml_tag_t *tag, span_t text)
{
	gml_close(&((replay_t *)self)->reader, tag, text);
}

static gml_reader_t read_tree(const xmlNode *node, shape_kind_t kind,
		position_t *vertices, size_t max)
{
	replay_t replay = {
			{on_begin, on_open, on_close}, {.kind = kind,
												   .depth = 1,
												   .fault = GML_MALFORMED,
												   .vertices = vertices,
												   .max = max}};

	for(const xmlNode *above = node->parent;
			above && above->type == XML_ELEMENT_NODE; above = above->parent)
		if(says_solid(&(xml_tag_t){.node = above}))
			replay.reader.solid = 1;
	xml_replay(node, &replay.listener);
	return replay.reader;
}

bool gml_parse_shape(const xmlNode *node, shape_t *shape, const char **cause)
{
	position_t vertices[GML_MAX_VERTICES];
	gml_reader_t reader = read_tree(node, gml_kind(xml_local_name(node->name)),
			vertices, GML_MAX_VERTICES);

	return gml_end(&reader, shape, cause);
}

size_t gml_parse_ring(const xmlNode *ring, position_t *vertices, size_t max,
		const char **cause)
{
	gml_reader_t reader = read_tree(ring, SHAPE_POLYGON, vertices, max);

	return has_vertices(&reader, cause) ? reader.count : 0;
}
