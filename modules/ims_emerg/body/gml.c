/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "gml.h"

#define SEPARATORS " \t\r\n,"
#define MALFORMED "its coordinates are missing or malformed"

shape_kind_t gml_kind(const xmlNode *node)
{
	for(int kind = SHAPE_POINT; kind < SHAPE_KINDS; kind++)
		if(xml_is(node, shape_names[kind]))
			return (shape_kind_t)kind;
	return SHAPE_NONE;
}

/* Decimal degrees, or "37:46:30N". `axis` gets the hemisphere's letter, if any.
 */
static bool read_degrees(span_t word, double *degrees, char *axis)
{
	char last = char_lower(word.s[word.len - 1]);
	bool negative = span_starts(word, "-");
	double part, unit = 1;

	*axis = (char)(char_in(last, "nsew") ? last : '\0');
	word.len -= *axis != '\0';
	if(!span_to_double(span_cut(&word, ":"), degrees))
		return false;
	*degrees = fabs(*degrees);
	for(int i = 0; word.len; i++) {
		if(i == 2 || !span_to_double(span_cut(&word, ":"), &part) || part < 0
				|| part > 60)
			return false;
		unit /= 60;
		*degrees += part * unit;
	}
	if(negative || char_in(last, "sw"))
		*degrees = -*degrees;
	return true;
}

/* Takes latitude and longitude, and passes over a height. */
static bool take_position(span_t *text, size_t dimensions, position_t *position,
		const char **cause)
{
	double value[3] = {0};
	char axis[3] = {0};
	span_t word;

	for(size_t i = 0; i < dimensions; i++) {
		if(!span_next_word(text, SEPARATORS, &word)
				|| !read_degrees(word, &value[i], &axis[i])) {
			*cause = MALFORMED;
			return false;
		}
	}
	*position = char_in(axis[0], "ew") ? (position_t){value[1], value[0]}
									   : (position_t){value[0], value[1]};
	if(!position_is_valid(*position))
		*cause = "its position is out of range";
	return position_is_valid(*position);
}

static size_t count_words(span_t text, const char *separators)
{
	size_t count = 0;
	span_t word;

	while(span_next_word(&text, separators, &word))
		count++;
	return count;
}

/* A phone in a comma locale writes "48,2 16,4". Two words of two numbers each
 * can be nothing else. */
static void fix_decimal_commas(char *text)
{
	span_t all = span_of(text);
	size_t words = count_words(all, " \t\r\n");

	if(strchr(text, '.') || words < 2 || words > 3
			|| count_words(all, SEPARATORS) < 4)
		return;
	for(; *text; text++)
		if(*text == ',' && char_is_digit(text[1]))
			*text = '.';
}

static bool read_position(
		const xmlNode *node, position_t *position, const char **cause)
{
	char buffer[256];
	bool whole = xml_text(node, buffer, sizeof(buffer));
	span_t text;
	size_t words;

	fix_decimal_commas(buffer);
	text = span_of(buffer);
	words = count_words(text, SEPARATORS);
	if(!whole || words < 2 || words > 3) {
		*cause = MALFORMED;
		return false;
	}
	return take_position(&text, words, position, cause);
}

/* Whether the list, read in groups, ends where it began. */
static bool closes(span_t text, size_t words, size_t dimensions)
{
	position_t first, last;
	const char *cause;
	span_t word;

	if(words % dimensions || words < 2 * dimensions
			|| !take_position(&text, dimensions, &first, &cause))
		return false;
	for(size_t i = 2 * dimensions; i < words; i++)
		span_next_word(&text, SEPARATORS, &word);
	return take_position(&text, dimensions, &last, &cause)
		   && first.lat == last.lat && first.lon == last.lon;
}

/* The numbers are a better witness than srsName, which senders often get wrong.
 */
static size_t list_dimensions(const xmlNode *list, span_t text, size_t words)
{
	bool flat = closes(text, words, 2), solid = closes(text, words, 3);

	if(flat != solid)
		return solid ? 3 : 2;
	if(words % 2 || words % 3)
		return words % 2 ? 3 : 2;
	for(; list && list->type == XML_ELEMENT_NODE; list = list->parent)
		if(span_is(xml_attribute(list, "srsDimension"), "3")
				|| span_find(xml_attribute(list, "srsName"), SPAN("4979")))
			return 3;
	return 2;
}

/* Both readers give max + 1 for a ring that is too long. */
static size_t read_list(const xmlNode *list, position_t *vertices, size_t max,
		const char **cause)
{
	xmlChar *content = xmlNodeListGetString(list->doc, list->children, 1);
	span_t text = span_of((const char *)content);
	size_t words = count_words(text, SEPARATORS),
		   dimensions = list_dimensions(list, text, words);
	size_t count = words % dimensions ? 0 : words / dimensions;

	for(size_t i = 0; i < count && count <= max; i++)
		if(!take_position(&text, dimensions, &vertices[i], cause))
			count = 0;
	xmlFree(content);
	return count > max ? max + 1 : count;
}

static size_t read_positions(const xmlNode *ring, position_t *vertices,
		size_t max, const char **cause)
{
	size_t count = 0;

	for(const xmlNode *node = xml_next(ring, ring); node;
			node = xml_next(node, ring)) {
		if(!xml_is(node, "pos"))
			continue;
		if(count == max)
			return max + 1;
		if(!read_position(node, &vertices[count++], cause))
			return 0;
	}
	return count;
}

size_t gml_parse_ring(const xmlNode *ring, position_t *vertices, size_t max,
		const char **cause)
{
	const xmlNode *list = xml_find(ring, "posList");
	size_t count;

	*cause = MALFORMED;
	if(!list)
		list = xml_find(ring, "coordinates");
	if(!list && !xml_find(ring, "pos"))
		list = xml_find(ring, "LinearRing") ? xml_find(ring, "LinearRing")
											: ring;
	count = list ? read_list(list, vertices, max, cause)
				 : read_positions(ring, vertices, max, cause);
	if(count > max)
		*cause = "its polygon has too many vertices";
	return count < 3 || count > max ? 0 : count;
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

static bool read_polygon(
		const xmlNode *node, shape_t *shape, const char **cause)
{
	position_t vertices[GML_MAX_VERTICES];
	const xmlNode *ring = xml_find(node, "exterior");
	size_t count = gml_parse_ring(
			ring ? ring : node, vertices, GML_MAX_VERTICES, cause);

	if(!count)
		return false;
	shape->centre = centroid(vertices, count);
	for(size_t i = 0; i < count; i++)
		shape->radius =
				fmax(shape->radius, metres_between(shape->centre, vertices[i]));
	return true;
}

/* A length in metres or an angle in degrees. One that is absent or malformed is
 * 0: the position still counts. */
static double read_measure(const xmlNode *shape, const char *name)
{
	static const struct
	{
		const char *code;
		double factor;
	} units[] = {{"9101", 1 / RADIANS_PER_DEGREE},
			{"rad", 1 / RADIANS_PER_DEGREE}, {"9002", 0.3048}, {"9036", 1000},
			{"km", 1000}};
	const xmlNode *node = xml_child(shape, name);
	char text[64], *comma;
	double value;

	xml_text(node, text, sizeof(text));
	if((comma = strchr(text, ',')))
		*comma = '.';
	if(!span_to_double(span_of(text), &value))
		return 0;
	for(size_t i = 0; i < COUNT_OF(units); i++)
		if(span_find(xml_attribute(node, "uom"), span_of(units[i].code)))
			return value * units[i].factor;
	return value;
}

/* Wider than this is the whole Earth. */
static double read_length(const xmlNode *shape, const char *name)
{
	return fmin(fmax(read_measure(shape, name), 0), 180 * METRES_PER_DEGREE);
}

/* The position is the mast. The caller is in the band, which may not hold it.
 */
static void centre_in_band(const xmlNode *node, shape_t *shape)
{
	double inner = read_length(node, "innerRadius"),
		   outer = fmax(inner, read_length(node, "outerRadius"));
	double half = fmin(fabs(read_measure(node, "openingAngle")), 360) / 2
				  * RADIANS_PER_DEGREE;
	double middle = (inner + outer) / 2;

	shape->radius = outer;
	if(inner == 0 && half >= M_PI - 1e-6)
		return; /* a whole disc */
	shape->centre = position_moved(shape->centre,
			read_measure(node, "startAngle") * RADIANS_PER_DEGREE + half,
			middle);
	shape->radius = hypot(outer * cos(half) - middle, outer * sin(half));
}

bool gml_parse_shape(const xmlNode *node, shape_t *shape, const char **cause)
{
	shape_t found = {.kind = gml_kind(node)};
	const xmlNode *position = xml_find(node, "pos");

	if(found.kind == SHAPE_POLYGON || found.kind == SHAPE_PRISM) {
		if(!read_polygon(node, &found, cause))
			return false;
	} else {
		if(!position)
			position = xml_find(node, "coordinates");
		/* Some senders write it as the shape's own text. */
		if(!read_position(position ? position : node, &found.centre, cause))
			return false;
		if(found.kind == SHAPE_ARCBAND && position_is_fix(found.centre))
			centre_in_band(node, &found);
		else if(found.kind == SHAPE_ELLIPSE || found.kind == SHAPE_ELLIPSOID)
			found.radius = fmax(read_length(node, "semiMajorAxis"),
					read_length(node, "semiMinorAxis"));
		else
			found.radius = read_length(node, "radius");
	}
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
