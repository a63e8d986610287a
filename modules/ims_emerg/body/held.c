/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "held.h"

#include "../sip/field.h"
#include "pidf.h"

#define NS_HELD "urn:ietf:params:xml:ns:geopriv:held"

bool held_write_request(text_t *out)
{
	xmlNode *root = xml_new("locationRequest", NS_HELD);

	xml_set(root, "responseTime", "emergencyRouting");
	xml_set(xml_add(root, "locationType", "geodetic civic"), "exact", "false");
	return xml_write(root, out);
}

static void read_uri(const xmlNode *root, char uri[URL_MAX])
{
	for(const xmlNode *node = xml_next(root, root); node;
			node = xml_next(node, root))
		if(xml_is(node, "locationURI") && xml_text(node, uri, URL_MAX)
				&& (span_starts(span_of(uri), "http://")
						|| span_starts(span_of(uri), "https://")))
			return;
	uri[0] = '\0';
}

bool held_parse_answer(span_t xml, held_answer_t *answer, const char **cause)
{
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, cause);
	const xmlNode *root = doc ? xmlDocGetRootElement(doc) : NULL;

	memset(answer, 0, sizeof(*answer));
	if(xml_is(root, "error")) {
		span_t code = xml_attribute(root, "code");
		text_printable(code.len ? code : SPAN("error"), answer->error,
				sizeof(answer->error));
	} else if(root) {
		pidf_parse_element(root, &answer->location, cause);
		read_uri(root, answer->uri);
	}
	xmlFreeDoc(doc);
	return location_is_known(&answer->location) || answer->uri[0]
		   || answer->error[0];
}

const char *held_parse_request(span_t xml, held_request_t *request)
{
	const char *cause, *error = NULL;
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, &cause);
	const xmlNode *root = doc ? xmlDocGetRootElement(doc) : NULL;
	const xmlNode *type = xml_child(root, "locationType"),
				  *device = xml_child(root, "device");
	span_t exact = xml_attribute(type, "exact");
	char types[128];

	if(!xml_is(root, "locationRequest"))
		error = root ? "unsupportedMessage" : "xmlError";
	xml_text(type, types, sizeof(types));
	request->types =
			(field_has_word(span_of(types), "geodetic") ? HELD_GEODETIC : 0)
			| (field_has_word(span_of(types), "civic") ? HELD_CIVIC : 0)
			| (field_has_word(span_of(types), "locationURI") ? HELD_URI : 0);
	request->exact = span_is(exact, "true") || span_is(exact, "1");
	xml_text(xml_child(device, xml_child(device, "uri") ? "uri" : "e164"),
			request->device, sizeof(request->device));
	xmlFreeDoc(doc);
	return error;
}

/* It says no more than its code, so that an unknown reference looks like any
 * other. */
bool held_write_error(const char *code, text_t *out)
{
	xmlNode *root = xml_new("error", NS_HELD);

	xml_set(root, "code", code);
	return xml_write_line(root, out);
}

/* RFC 6753 3.1: a dereference gives no further URIs. */
bool held_write_response(
		const held_request_t *request, const presence_t *presence, text_t *out)
{
	location_t location = *presence->location;
	unsigned held = (location.shape.kind != SHAPE_NONE ? HELD_GEODETIC : 0)
					| (location.has_civic ? HELD_CIVIC : 0);
	unsigned given = request->types & held ? request->types & held : held;
	presence_t chosen = *presence;
	xmlNode *root;

	if(request->exact && (request->types & ~held))
		return held_write_error("cannotProvideLiType", out);
	if(!(given & HELD_GEODETIC))
		location.shape.kind = SHAPE_NONE;
	location.has_civic = given & HELD_CIVIC;
	chosen.location = &location;
	root = xml_new("locationResponse", NS_HELD);
	pidf_add(root, &chosen);
	return xml_write_line(root, out);
}
