/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pidf.h"

#include "gml.h"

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

/* Passes over the containers that have had their turn, and over the inside of a
 * shape. */
static void read_below(
		const xmlNode *parent, location_t *location, const char **cause)
{
	for(const xmlNode *node = parent->children; node; node = node->next) {
		if(node->type != XML_ELEMENT_NODE)
			continue;
		if(gml_kind(node) != SHAPE_NONE) {
			if(location->shape.kind == SHAPE_NONE)
				gml_parse_shape(node, &location->shape, cause);
		} else if(xml_is(node, "civicAddress") || xml_is(node, "civicLoc")) {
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

void pidf_parse(span_t xml, location_t *location, const char **cause)
{
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, cause);

	if(doc)
		pidf_parse_element((const xmlNode *)doc, location, cause);
	xmlFreeDoc(doc);
}
