/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lost.h"

#include <stdlib.h>

#include "gml.h"
#include "pidf.h"
#include "pidf_write.h"

bool lost_write_request(
		const location_t *location, const urn_t *urn, text_t *out)
{
	xmlNode *root = xml_new("findService", "urn:ietf:params:xml:ns:lost1"),
			*node = xml_add(root, "location", NULL);
	bool geodetic = location->shape.kind != SHAPE_NONE;

	xml_set(root, "recursive", "true");
	xml_set(root, "serviceBoundary", "value");
	xml_set(node, "id", "caller");
	xml_set(node, "profile", geodetic ? "geodetic-2d" : "civic");
	if(geodetic)
		pidf_add_shape(
				node, &(shape_t){SHAPE_POINT, location->shape.centre, 0});
	else
		pidf_add_civic(node, &location->civic);
	xml_add(root, "service", urn->text);
	return xml_write(root, out);
}

static void read_uris(const xmlNode *mapping, lost_uris_t *uris)
{
	uri_t parts;

	for(const xmlNode *node = mapping->children;
			node && uris->count < LOST_MAX_URIS; node = node->next)
		if(xml_is(node, "uri")
				&& xml_text(node, uris->uri[uris->count], URI_MAX)
				&& uri_is_routable(span_of(uris->uri[uris->count]), &parts))
			uris->count++;
}

/* A boundary with a ring missing would claim too much, so it is all rings or
 * none. */
static void read_rings(const xmlNode *mapping, lost_boundary_t *boundary)
{
	size_t used = 0, count = 1;
	const char *cause;

	for(const xmlNode *node = xml_next(mapping, mapping); node && count;
			node = xml_next(node, mapping)) {
		if(!xml_is(node, "LinearRing"))
			continue;
		if(!boundary->vertices)
			boundary->vertices = calloc(LOST_MAX_VERTICES, sizeof(position_t));
		count = boundary->vertices && boundary->rings < LOST_MAX_RINGS
						? gml_parse_ring(node, boundary->vertices + used,
								LOST_MAX_VERTICES - used, &cause)
						: 0;
		used += count;
		if(count)
			boundary->ring_end[boundary->rings++] = used;
		else
			boundary->rings = 0;
	}
}

/* Likewise, an address with an element that we do not keep is narrower than we
 * could tell. */
static void read_civic(const xmlNode *address, lost_boundary_t *boundary)
{
	location_t location = {0};
	unsigned long kept = 0;

	pidf_parse_element(address, &location, &(const char *){NULL});
	boundary->civic = location.civic;
	for(int i = 0; i < CIVIC_FIELDS; i++)
		kept += boundary->civic.field[i][0] != '\0';
	boundary->has_civic =
			kept && kept == xmlChildElementCount((xmlNode *)address);
}

static void read_mappings(const xmlNode *root, lost_answer_t *answer)
{
	const xmlNode *first = xml_child(root, "mapping");
	span_t expires = xml_attribute(first, "expires");

	for(const xmlNode *node = first; node; node = node->next)
		if(xml_is(node, "mapping"))
			read_uris(node, &answer->uris);
	/* A default mapping is the server's shrug, and says nothing of the next
	 * caller. */
	answer->uris.is_default = xml_find(root, "defaultMappingReturned");
	if(!answer->uris.count || answer->uris.is_default)
		return;
	answer->expires = span_is(expires, "NO-EXPIRATION")
							  ? INT32_MAX
							  : xml_parse_time(expires);
	read_rings(first, &answer->boundary);
	read_civic(xml_find(first, "civicAddress"), &answer->boundary);
}

void lost_parse_answer(span_t xml, lost_answer_t *answer)
{
	const char *cause = "it is no LoST response with a SIP or tel URI";
	xmlDoc *doc = xml_read(xml, XML_MAX_FETCHED, &cause);
	xmlNode *root = doc ? xmlDocGetRootElement(doc) : NULL;

	memset(answer, 0, sizeof(*answer));
	if(xml_is(root, "findServiceResponse"))
		read_mappings(root, answer);
	else if(xml_is(root, "redirect"))
		text_printable(xml_attribute(root, "target"), answer->redirect,
				sizeof(answer->redirect));
	else if(xml_is(root, "errors") && xmlFirstElementChild(root))
		cause = (const char *)xmlFirstElementChild(root)->name;
	if(!answer->uris.count && !answer->redirect[0])
		text_printable(span_of(cause), answer->error, sizeof(answer->error));
	xmlFreeDoc(doc);
}
