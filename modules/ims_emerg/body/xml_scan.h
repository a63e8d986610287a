/* SPDX-License-Identifier: GPL-2.0-or-later */
/* XML as a series of elements (SAX), which takes far less time than a tree. */
#ifndef IMS_EMERG_BODY_XML_SCAN_H
#define IMS_EMERG_BODY_XML_SCAN_H

#include "xml.h"

/* Names are local ones. */
typedef struct
{
	span_t name;
	unsigned depth; /* 1 for the outermost */
	/* The attributes are in `pairs` (name, value, ..., NULL) if the tag comes
	 * from the SAX parser, and in `node` if it comes from a tree. */
	const xmlChar **pairs;
	const xmlNode *node;
} xml_tag_t;

typedef struct xml_listener
{
	/* Runs first, and again if the text is tried in another encoding. */
	void (*begin)(struct xml_listener *self);
	void (*open)(struct xml_listener *self, const xml_tag_t *tag);
	/* The tag has no attributes any more. `text` is the element's own. */
	void (*close)(struct xml_listener *self, const xml_tag_t *tag, span_t text);
} xml_listener_t;

/* As xml_read(), for up to XML_MAX_BODY. After false, what was heard is void.
 */
bool xml_scan(span_t text, xml_listener_t *listener, const char **cause);

/* The same for an element of a tree. */
void xml_replay(const xmlNode *element, xml_listener_t *listener);

static inline xml_tag_t xml_tag_of(const xmlNode *element, unsigned depth)
{
	return (xml_tag_t){xml_local_name(element->name), depth, NULL, element};
}

/* Trimmed; empty if it is absent. */
span_t xml_tag_attribute(const xml_tag_t *tag, const char *name);

#endif
