/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pidf.h"

#include "gml.h"

#define MAX_TAG 64

bool pidf_parse_civic(const xmlNode *address, civic_t *civic)
{
	bool any = false;

	for(int field = 0; field < CIVIC_FIELDS; field++) {
		xml_text(xml_child(address, civic_names[field]), civic->field[field],
				CIVIC_TEXT_MAX);
		any = any || civic->field[field][0];
	}
	return any;
}

bool pidf_is_address(const xmlNode *node)
{
	return xml_is(node, "civicAddress") || xml_is(node, "civicLoc");
}

bool pidf_is_offset(const xmlNode *node)
{
	return xml_is(node, "offset")
		   || span_holds(xml_attribute(node, "srsName"), ":relative:");
}

/* Passes over the containers that have had their turn, and over the inside of a
 * shape. */
static void read_below(
		const xmlNode *parent, location_t *location, const char **cause)
{
	for(const xmlNode *node = parent->children; node; node = node->next) {
		if(node->type != XML_ELEMENT_NODE || pidf_is_offset(node))
			continue;
		if(gml_kind(node) != SHAPE_NONE) {
			if(location->shape.kind == SHAPE_NONE)
				gml_parse_shape(node, &location->shape, cause);
		} else if(pidf_is_address(node)) {
			if(!location->has_civic)
				location->has_civic = pidf_parse_civic(node, &location->civic);
		} else if(!xml_is(node, "device") && !xml_is(node, "tuple")
				  && !xml_is(node, "person")) {
			read_below(node, location, cause);
		}
	}
}

void pidf_parse_element(
		const xmlNode *root, location_t *location, const char **cause)
{
	static const char *const containers[] = {"device", "tuple", "person"};
	const char *fault = NULL;

	for(size_t i = 0; i < COUNT_OF(containers); i++)
		for(const xmlNode *node = xml_next(root, root); node;
				node = xml_next(node, root))
			if(xml_is(node, containers[i]))
				read_below(node, location, &fault);
	read_below(root, location, &fault);
	if(fault && location->shape.kind == SHAPE_NONE)
		*cause = fault;
	else if(!location_is_known(location))
		*cause = "it holds neither a shape nor an address";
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

void pidf_parse(span_t xml, location_t *location, const char **cause)
{
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, cause);

	if(doc)
		pidf_parse_element((const xmlNode *)doc, location, cause);
	xmlFreeDoc(doc);
}
