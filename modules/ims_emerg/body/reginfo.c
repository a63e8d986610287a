/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "reginfo.h"

#include "../sip/contact.h"
#include "../sip/uri.h"
#include "xml.h"

bool reginfo_ends_emergency_contact(span_t xml)
{
	const char *cause;
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, &cause);
	const xmlNode *root = (const xmlNode *)doc;
	char uri[URI_MAX];
	bool ends = false;

	for(const xmlNode *node = xml_next(root, root); node && !ends;
			node = xml_next(node, root))
		ends = xml_is(node, "contact")
			   && span_is(xml_attribute(node, "state"), "terminated")
			   && xml_text(xml_child(node, "uri"), uri, sizeof(uri))
			   && contact_parse(span_of(uri), SPAN_NONE).sos;
	xmlFreeDoc(doc);
	return ends;
}
