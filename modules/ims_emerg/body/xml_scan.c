/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "xml_scan.h"

#include "xml_input.h"
#include "xml_plain.h"

/* The parser keeps each name that it has seen, so it is renewed after this
 * many. */
#define MAX_NAMES 200

/* It serves one document after another, since making it takes a third of the
 * time. */
static xmlParserCtxt *kept;

static struct
{
	xml_listener_t *listener;
	unsigned depth, len;
	unsigned start[XML_MAX_DEPTH + 1]; /* of each open element's text */
	char text[3 * XML_MAX_BODY];	   /* as UTF-8 */
} scan;

static void begin(xml_listener_t *listener)
{
	scan.listener = listener;
	scan.depth = scan.len = 0;
	listener->begin(listener);
}

static void open_element(span_t name, span_t attributes, const xmlChar **pairs)
{
	scan.start[++scan.depth] = scan.len;
	scan.listener->open(
			scan.listener, &(xml_tag_t){xml_local_part(name), scan.depth,
								   attributes, pairs, NULL});
}

static void open_plain(span_t name, span_t attributes)
{
	open_element(name, attributes, NULL);
}

static void add_text(span_t text)
{
	if(text.len && text.len <= sizeof(scan.text) - scan.len) {
		memcpy(scan.text + scan.len, text.s, text.len);
		scan.len += (unsigned)text.len;
	}
}

static void close_element(span_t name)
{
	unsigned start = scan.start[scan.depth];

	if(!scan.depth)
		return;
	scan.listener->close(scan.listener,
			&(xml_tag_t){.name = xml_local_part(name), .depth = scan.depth},
			(span_t){scan.text + start, scan.len - start});
	scan.len = start;
	scan.depth--;
}

static void on_open(void *parser, const xmlChar *name, const xmlChar **pairs)
{
	if(scan.depth == XML_MAX_DEPTH)
		xml_input_stop(parser, XML_TOO_DEEP);
	else
		open_element(span_of((const char *)name), SPAN_NONE, pairs);
}

static void on_text(void *parser, const xmlChar *text, int len)
{
	add_text((span_t){(const char *)text, (size_t)len});
}

static void on_close(void *parser, const xmlChar *name)
{
	close_element(span_of((const char *)name));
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
	begin(listener);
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
	begin(listener);
	return (text.len <= XML_MAX_BODY
				   && xml_plain_read(
						   span_trim(text), &(xml_plain_events_t){open_plain,
													add_text, close_element}))
		   || xml_input_read(text, XML_MAX_BODY, attempt, listener, cause);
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
	for(span_t rest = tag->attributes, own, value;
			rest.len && xml_plain_next_attribute(&rest, &own, &value);)
		if(span_is(xml_local_part(own), name))
			return span_trim(value);
	for(const xmlChar **pair = tag->pairs; pair && *pair; pair += 2)
		if(span_is(xml_local_name(*pair), name))
			return span_trim(span_of((const char *)pair[1]));
	return tag->node ? xml_attribute(tag->node, name) : SPAN_NONE;
}
