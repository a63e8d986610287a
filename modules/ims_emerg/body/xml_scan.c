/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "xml_scan.h"

#include "xml_input.h"

/* libxml2's parser keeps every name that it has seen, so we replace the parser
 * once it holds more than this many. */
#define MAX_NAMES 200

/* One parser serves document after document, since making a new one would take
 * a third of the time. */
static xmlParserCtxt *kept;

static struct
{
	xml_listener_t *listener;
	unsigned depth, len;
	unsigned start[XML_MAX_DEPTH + 1]; /* of each open element's text */
	char text[3 * XML_MAX_BODY];	   /* as UTF-8 */
} scan;

static void on_open(void *parser, const xmlChar *name, const xmlChar **pairs)
{
	xml_tag_t tag = {.name = xml_local_name(name), .pairs = pairs};

	if(scan.depth == XML_MAX_DEPTH) {
		xml_input_stop(parser, XML_TOO_DEEP);
		return;
	}
	tag.depth = ++scan.depth;
	scan.start[scan.depth] = scan.len;
	scan.listener->open(scan.listener, &tag);
}

static void on_text(void *parser, const xmlChar *text, int len)
{
	if(len > 0 && (size_t)len <= sizeof(scan.text) - scan.len) {
		memcpy(scan.text + scan.len, text, (size_t)len);
		scan.len += (unsigned)len;
	}
}

static void on_close(void *parser, const xmlChar *name)
{
	xml_tag_t tag = {.name = xml_local_name(name), .depth = scan.depth};
	unsigned start = scan.start[scan.depth];

	if(!scan.depth)
		return;
	scan.listener->close(
			scan.listener, &tag, (span_t){scan.text + start, scan.len - start});
	scan.len = start;
	scan.depth--;
}

static xml_outcome_t attempt(span_t text, const char *encoding, void *listener)
{
	xml_outcome_t outcome;
	xmlDoc *none;

	if(!kept) {
		if(!(kept = xmlNewParserCtxt()))
			return XML_MALFORMED;
		/* Not the callbacks with namespaces, for which each one's URI is
		 * parsed. */
		*kept->sax = (xmlSAXHandler){.startElement = on_open,
				.endElement = on_close,
				.characters = on_text,
				.ignorableWhitespace = on_text,
				.initialized = 1};
	}
	scan.listener = listener;
	scan.depth = scan.len = 0;
	scan.listener->begin(scan.listener);
	outcome = xml_input_parse(kept, text, encoding, &none);
	xmlFreeDoc(none);
	if(outcome != XML_READ || encoding || xmlDictSize(kept->dict) > MAX_NAMES
			|| xmlDictGetUsage(kept->dict) > XML_MAX_BODY) {
		xmlFreeParserCtxt(kept);
		kept = NULL;
	}
	return outcome;
}

bool xml_scan(span_t text, xml_listener_t *listener, const char **cause)
{
	return xml_input_read(text, XML_MAX_BODY, attempt, listener, cause);
}

static void replay(
		const xmlNode *element, unsigned depth, xml_listener_t *listener)
{
	xml_tag_t tag = xml_tag_of(element, depth);
	xmlChar *text = xmlNodeListGetString(element->doc, element->children, 1);

	listener->open(listener, &tag);
	for(const xmlNode *node = element->children; node; node = node->next)
		if(node->type == XML_ELEMENT_NODE)
			replay(node, depth + 1, listener);
	listener->close(listener, &tag, span_of((const char *)text));
	xmlFree(text);
}

void xml_replay(const xmlNode *element, xml_listener_t *listener)
{
	listener->begin(listener);
	if(element)
		replay(element, 1, listener);
}

span_t xml_tag_attribute(const xml_tag_t *tag, const char *name)
{
	for(const xmlChar **pair = tag->pairs; pair && *pair; pair += 2)
		if(span_is(xml_local_name(*pair), name))
			return span_trim(span_of((const char *)pair[1]));
	return tag->node ? xml_attribute(tag->node, name) : SPAN_NONE;
}
