/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pidf.h"

#include "gml.h"

#define MAX_TAG 64

/* Of the element that a location is in. A device's own is the best. */
enum
{
	DEVICE,
	TUPLE,
	PERSON,
	ELSEWHERE,
	NOT_FOUND
};

typedef struct
{
	xml_listener_t listener;
	enum
	{
		SEARCHING,
		IN_OFFSET,
		IN_SHAPE,
		IN_ADDRESS
	} state;
	unsigned since; /* the depth at which that began */
	int shape_rank, civic_rank;
	const char *fault;
	uint8_t rank[XML_MAX_DEPTH + 1]; /* at each depth */
	uint32_t fields_seen;
	shape_t shape;
	gml_reader_t gml;
	position_t vertices[GML_MAX_VERTICES];
	civic_t civic, next_civic;
} reader_t;

bool pidf_is_address(const xml_tag_t *tag)
{
	return span_is(tag->name, "civicAddress") || span_is(tag->name, "civicLoc");
}

bool pidf_is_offset(const xml_tag_t *tag)
{
	return span_is(tag->name, "offset")
		   || span_holds(xml_tag_attribute(tag, "srsName"), ":relative:");
}

static void on_begin(xml_listener_t *self)
{
	reader_t *reader = (reader_t *)self;

	reader->state = SEARCHING;
	reader->shape_rank = reader->civic_rank = NOT_FOUND;
	reader->fault = NULL;
	reader->rank[0] = ELSEWHERE;
}

static void on_open(xml_listener_t *self, const xml_tag_t *tag)
{
	static const char *const containers[] = {"device", "tuple", "person"};
	reader_t *reader = (reader_t *)self;

	if(reader->state == IN_SHAPE)
		gml_open(&reader->gml, tag);
	if(reader->state != SEARCHING)
		return;
	reader->since = tag->depth;
	/* Trees that were joined may be deeper than any that was read. */
	if(tag->depth > XML_MAX_DEPTH || pidf_is_offset(tag)) {
		reader->state = IN_OFFSET;
		return;
	}
	reader->rank[tag->depth] = reader->rank[tag->depth - 1];
	for(size_t i = 0; i < COUNT_OF(containers); i++)
		if(span_is(tag->name, containers[i]))
			reader->rank[tag->depth] = (uint8_t)i;
	if(gml_kind(tag->name) != SHAPE_NONE) {
		reader->state = IN_SHAPE;
		gml_begin(&reader->gml, tag, reader->vertices);
	} else if(pidf_is_address(tag)) {
		reader->state = IN_ADDRESS;
		reader->fields_seen = 0;
		memset(&reader->next_civic, 0, sizeof(civic_t));
	}
}

static void take_field(reader_t *reader, span_t name, span_t text)
{
	for(int field = 0; field < CIVIC_FIELDS; field++) {
		if((reader->fields_seen & 1U << field)
				|| !span_is(name, civic_names[field]))
			continue;
		reader->fields_seen |= 1U << field;
		xml_collapse(text, reader->next_civic.field[field], CIVIC_TEXT_MAX);
	}
}

static void end_address(reader_t *reader, int rank)
{
	for(int field = 0; field < CIVIC_FIELDS && rank < reader->civic_rank;
			field++) {
		if(reader->next_civic.field[field][0]) {
			reader->civic = reader->next_civic;
			reader->civic_rank = rank;
		}
	}
}

static void end_shape(reader_t *reader, int rank)
{
	if(rank < reader->shape_rank
			&& gml_end(&reader->gml, &reader->shape, &reader->fault))
		reader->shape_rank = rank;
}

static void on_close(xml_listener_t *self, const xml_tag_t *tag, span_t text)
{
	reader_t *reader = (reader_t *)self;

	if(reader->state == IN_SHAPE)
		gml_close(&reader->gml, tag, text);
	if(reader->state == IN_ADDRESS && tag->depth == reader->since + 1)
		take_field(reader, tag->name, text);
	if(reader->state == SEARCHING || tag->depth != reader->since)
		return;
	if(reader->state == IN_SHAPE)
		end_shape(reader, reader->rank[tag->depth]);
	if(reader->state == IN_ADDRESS)
		end_address(reader, reader->rank[tag->depth]);
	reader->state = SEARCHING;
}

static void hand_over(
		const reader_t *reader, location_t *location, const char **cause)
{
	if(location->shape.kind == SHAPE_NONE && reader->shape_rank != NOT_FOUND)
		location->shape = reader->shape;
	if(!location->has_civic && reader->civic_rank != NOT_FOUND) {
		location->civic = reader->civic;
		location->has_civic = true;
	}
	if(reader->fault && location->shape.kind == SHAPE_NONE)
		*cause = reader->fault;
	else if(!location_is_known(location))
		*cause = "it holds neither a shape nor an address";
}

static reader_t the_reader = {.listener = {on_begin, on_open, on_close}};

void pidf_parse(span_t xml, location_t *location, const char **cause)
{
	if(xml_scan(xml, &the_reader.listener, cause))
		hand_over(&the_reader, location, cause);
}

void pidf_parse_element(
		const xmlNode *root, location_t *location, const char **cause)
{
	xml_replay(root, &the_reader.listener);
	hand_over(&the_reader, location, cause);
}

/* Of "<presence" or "</presence", with any prefix. */
static const char *find_presence_tag(span_t text, const char *opening)
{
	for(const char *at; (at = span_find(text, span_of(opening)));) {
		span_t name;
		text = span_skip(text, (size_t)(at - text.s) + strlen(opening));
		name = (span_t){text.s, text.len < MAX_TAG ? text.len : MAX_TAG};
		name = span_cut(&name, " \t\r\n<>/");
		if(span_find(name, SPAN(":")))
			span_cut(&name, ":");
		if(span_is(name, "presence"))
			return at;
	}
	return NULL;
}

span_t pidf_find(span_t text)
{
	const char *start = find_presence_tag(text, "<"), *end = text.s + text.len,
			   *prolog, *last;
	span_t before;

	if(!start
			|| !(last = find_presence_tag(
						 (span_t){start, (size_t)(end - start)}, "</"))
			|| !(end = memchr(last, '>', (size_t)(end - last))))
		return SPAN_NONE;
	before = (span_t){text.s, (size_t)(start - text.s)};
	if((prolog = span_find(before, SPAN("<?xml")))
			|| (prolog = span_find(before, SPAN("<!DOCTYPE"))))
		start = prolog;
	return (span_t){start, (size_t)(end + 1 - start)};
}
