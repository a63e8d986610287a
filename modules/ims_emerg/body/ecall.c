/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ecall.h"

#include "xml.h"

bool ecall_is_acknowledged(const parts_t *parts)
{
	const part_t *part =
			multipart_find(parts, "application/EmergencyCallData.Control+xml");
	const char *cause;
	xmlDoc *doc = part ? xml_read(part->content, XML_MAX_BODY, &cause) : NULL;
	const xmlNode *ack = xml_find((const xmlNode *)doc, "ack");
	span_t received = xml_attribute(ack, "received");
	bool acknowledged =
			ack && !span_is(received, "false") && !span_is(received, "0");

	xmlFreeDoc(doc);
	return acknowledged;
}
