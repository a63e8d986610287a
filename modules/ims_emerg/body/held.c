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

static void add_name(
		held_request_t *request, const char *prefix, const xmlNode *node)
{
	char *name = request->device[request->names];
	size_t len = strlen(prefix);

	if(request->names == HELD_MAX_NAMES)
		return;
	memcpy(name, prefix, len + 1);
	request->names +=
			xml_text(node, name + len, sizeof(request->device[0]) - len)
			&& name[len];
}

static void read_device(const xmlNode *device, held_request_t *request)
{
	request->names = 0;
	for(const xmlNode *node = device ? device->children : NULL; node;
			node = node->next) {
		if(xml_is(node, "uri") || xml_is(node, "e164") || xml_is(node, "msisdn")
				|| xml_is(node, "mdn"))
			add_name(request, "", node);
		/* In North America it has no country code. */
		if(xml_is(node, "mdn"))
			add_name(request, "+1", node);
	}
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
	read_device(device, request);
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
		const held_request_t *request, xmlNode *whole, text_t *out)
{
	location_t location = {0};
	const char *cause;
	unsigned held, given;
	xmlNode *root;

	pidf_parse_element(whole, &location, &cause);
	held = (location.shape.kind != SHAPE_NONE ? HELD_GEODETIC : 0)
		   | (location.has_civic ? HELD_CIVIC : 0);
	given = request->types & held ? request->types & held : held;
	if(request->exact && (request->types & ~held)) {
		xmlFreeDoc(whole->doc);
		return held_write_error("cannotProvideLiType", out);
	}
	if(!(given & HELD_GEODETIC))
		pidf_whole_drop_shapes(whole);
	if(!(given & HELD_CIVIC))
		pidf_whole_drop_addresses(whole);
	if((root = xml_new("locationResponse", NS_HELD)))
		xmlAddChild(root, xmlDocCopyNode(whole, root->doc, 1));
	xmlFreeDoc(whole->doc);
	return xml_write_line(root, out);
}
