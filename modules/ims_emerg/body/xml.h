/* SPDX-License-Identifier: GPL-2.0-or-later */
/* XML as a tree. Elements are found by local name, because
 * real senders get prefixes and namespaces wrong. */
#ifndef IMS_EMERG_BODY_XML_H
#define IMS_EMERG_BODY_XML_H

#include <libxml/tree.h>
#include <time.h>

#include "../sip/text.h"

#define XML_MAX_DEPTH 64
/* For a document in a SIP message. One fetched over HTTP may hold a boundary,
 * and gets more. */
#define XML_MAX_BODY ((size_t)48 * 1024)
#define XML_MAX_FETCHED ((size_t)1024 * 1024)

/* Parses with no network, DTD or entities. NULL, with the cause, if it cannot.
 */
xmlDoc *xml_read(span_t text, size_t max_size, const char **cause);

/* False if libxml2 has run out of memory since the last call. It then goes on
 * with a tree that lacks parts, or has nodes with no name. `root` may be NULL.
 */
bool xml_is_whole(const xmlNode *root);

/* The name without its prefix. */
span_t xml_local_name(const xmlChar *name);

bool xml_is(const xmlNode *node, const char *name);

/* The next element below `root` in document order; start with `root` itself. */
xmlNode *xml_next(const xmlNode *node, const xmlNode *root);

/* The first child, or the first descendant, of a name. Both take and may give
 * NULL. */
xmlNode *xml_child(const xmlNode *parent, const char *name);
xmlNode *xml_find(const xmlNode *root, const char *name);

/* An attribute's trimmed value, which lives as long as the document; empty if
 * absent. */
span_t xml_attribute(const xmlNode *node, const char *name);

/* An element's own text, printable, with white space collapsed. False if it was
 * cut to fit. */
bool xml_text(const xmlNode *node, char *buffer, size_t size);
bool xml_collapse(span_t content, char *buffer, size_t size);

/* xs:dateTime. Parsing gives 0 for anything else. */
#define XML_TIME_MAX 32
time_t xml_parse_time(span_t text);
const char *xml_format_time(time_t time, char buffer[XML_TIME_MAX]);

/* The root of a new document, in the default namespace `ns` if that is not
 * NULL. */
xmlNode *xml_new(const char *name, const char *ns);

/* These take a NULL parent, so that xml_write() alone needs checking. The
 * child is in its parent's namespace, unless xml_add_in() opens another. */
xmlNode *xml_add(xmlNode *parent, const char *name, const char *text);
xmlNode *xml_add_in(xmlNode *parent, const char *ns, const char *prefix,
		const char *name, const char *text);
void xml_set(xmlNode *node, const char *name, const char *value);

/* Serialises the root's document as UTF-8 and frees it. */
bool xml_write(xmlNode *root, text_t *out);

/* The same on one line. By default Kamailio's http_client, and so its lost
 * module, reads no more of an answer. */
bool xml_write_line(xmlNode *root, text_t *out);

#endif
