/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the XML that nearly all phones send, which is ASCII with nothing but
 * elements, attributes and text. With cold caches libxml2 takes several times
 * as long. */
#ifndef IMS_EMERG_BODY_XML_PLAIN_H
#define IMS_EMERG_BODY_XML_PLAIN_H

#include "../sip/span.h"

typedef struct
{
	/* Names have their prefix. `attributes` is for xml_plain_next_attribute().
	 */
	void (*open)(span_t name, span_t attributes);
	void (*text)(span_t text);
	void (*close)(span_t name);
} xml_plain_events_t;

/* False for any other text, well-formed or not, perhaps after some events. */
bool xml_plain_read(span_t xml, const xml_plain_events_t *events);

bool xml_plain_next_attribute(span_t *rest, span_t *name, span_t *value);

#endif
