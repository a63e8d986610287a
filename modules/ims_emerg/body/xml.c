/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "xml.h"

#include <libxml/parser.h>
#include <strings.h>
#include <unistr.h>

/* Stops at "<!DOCTYPE", before any entity can be declared. */
static void refuse_dtd(void *context, const xmlChar *name,
		const xmlChar *public_id, const xmlChar *system_id)
{
	xmlParserCtxt *parser = context;

	*(bool *)parser->_private = true;
	xmlStopParser(parser);
}

static void keep_quiet(void *context, const char *format, ...)
{
}

static bool is_too_deep(const xmlNode *node, unsigned depth)
{
	if(depth > XML_MAX_DEPTH)
		return true;
	for(node = node->children; node; node = node->next)
		if(node->type == XML_ELEMENT_NODE && is_too_deep(node, depth + 1))
			return true;
	return false;
}

/* Senders pad before the XML declaration and after the root, which XML forbids.
 */
static span_t without_padding(span_t text)
{
	if(text.len >= 2
			&& (!text.s[0] || !text.s[1] || (unsigned char)text.s[0] >= 0xfe))
		return text; /* UTF-16 */
	text = span_trim(text);
	span_eat(&text, "\xef\xbb\xbf");
	while(text.len && !text.s[text.len - 1])
		text.len--;
	return span_trim(text);
}

static xmlDoc *parse(span_t text, const char *encoding, bool *has_dtd)
{
	xmlGenericErrorFunc usual = xmlGenericError;
	void *usual_context = xmlGenericErrorContext;
	xmlParserCtxt *parser = xmlNewParserCtxt();
	xmlDoc *doc;

	if(!parser)
		return NULL;
	parser->_private = has_dtd;
	parser->sax->internalSubset = refuse_dtd;
	/* Encoding errors bypass the parser's options and would go to stderr. */
	xmlSetGenericErrorFunc(NULL, keep_quiet);
	doc = xmlCtxtReadMemory(parser, text.s, (int)text.len, NULL, encoding,
			XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING
					| XML_PARSE_NOCDATA | XML_PARSE_COMPACT);
	xmlSetGenericErrorFunc(usual_context, usual);
	xmlFreeParserCtxt(parser);
	return doc;
}

static xmlDoc *parse_mended(span_t text, bool *has_dtd)
{
	uint8_t *copy = malloc(text.len), *bad = copy;
	xmlDoc *doc;

	if(!copy)
		return NULL;
	memcpy(copy, text.s, text.len);
	while((bad = (uint8_t *)u8_check(bad, (size_t)(copy + text.len - bad))))
		*bad = '?';
	doc = parse((span_t){(const char *)copy, text.len}, "UTF-8", has_dtd);
	free(copy);
	return doc;
}

/* In the encoding that the bytes suggest, when the declared one has failed. */
static xmlDoc *parse_again(span_t text, bool *has_dtd)
{
	if(text.len < 2)
		return NULL;
	if(!text.s[1] || span_starts(text, "\xff\xfe"))
		return parse(text, "UTF-16LE", has_dtd);
	if(!text.s[0] || span_starts(text, "\xfe\xff"))
		return parse(text, "UTF-16BE", has_dtd);
	return u8_check((const uint8_t *)text.s, text.len)
						   && !text_is_mostly_utf8(text)
				   ? parse(text, "WINDOWS-1252", has_dtd)
				   : parse_mended(text, has_dtd);
}

xmlDoc *xml_read(span_t text, size_t max_size, const char **cause)
{
	bool has_dtd = false;
	xmlDoc *doc;

	if(text.len > max_size) {
		*cause = "the XML is too large";
		return NULL;
	}
	text = without_padding(text);
	doc = parse(text, NULL, &has_dtd);
	if(!doc && !has_dtd)
		doc = parse_again(text, &has_dtd);
	if(has_dtd)
		*cause = "the XML has a DTD";
	else if(!doc || !xmlDocGetRootElement(doc))
		*cause = "the XML is not well-formed";
	else if(is_too_deep(xmlDocGetRootElement(doc), 1))
		*cause = "the XML is nested too deeply";
	else
		return doc;
	xmlFreeDoc(doc);
	return NULL;
}

bool xml_is(const xmlNode *node, const char *name)
{
	const char *local;

	if(!node || node->type != XML_ELEMENT_NODE)
		return false;
	/* An undeclared prefix stays in the name. */
	local = node->ns ? NULL : strchr((const char *)node->name, ':');
	return strcasecmp(local ? local + 1 : (const char *)node->name, name) == 0;
}

xmlNode *xml_next(const xmlNode *node, const xmlNode *root)
{
	xmlNode *next = xmlFirstElementChild((xmlNode *)node);

	for(; !next && node && node != root; node = node->parent)
		next = xmlNextElementSibling((xmlNode *)node);
	return next;
}

xmlNode *xml_child(const xmlNode *parent, const char *name)
{
	xmlNode *node = parent ? parent->children : NULL;

	while(node && !xml_is(node, name))
		node = node->next;
	return node;
}

xmlNode *xml_find(const xmlNode *root, const char *name)
{
	xmlNode *node = xml_next(root, root);

	while(node && !xml_is(node, name))
		node = xml_next(node, root);
	return node;
}

span_t xml_attribute(const xmlNode *node, const char *name)
{
	for(const xmlAttr *attr = node ? node->properties : NULL; attr;
			attr = attr->next)
		if(attr->children && strcmp((const char *)attr->name, name) == 0)
			return span_trim(span_of((const char *)attr->children->content));
	return SPAN_NONE;
}

bool xml_text(const xmlNode *node, char *buffer, size_t size)
{
	xmlChar *content =
			node ? xmlNodeListGetString(node->doc, node->children, 1) : NULL;
	span_t rest = span_of((const char *)content), word;
	text_t text = text_on(buffer, size);

	while(span_next_word(&rest, " \t\r\n", &word)) {
		text_put(&text, text.len ? " " : "");
		text_add_printable(&text, word);
	}
	xmlFree(content);
	return !text.overflow;
}

time_t xml_parse_time(span_t text)
{
	struct tm parts = {0}, zone = {0};
	char buffer[64];
	const char *rest = span_copy(text, buffer, sizeof(buffer))
							   ? strptime(buffer, "%Y-%m-%dT%H:%M:%S", &parts)
							   : NULL;

	if(!rest)
		return 0;
	rest += strspn(rest, ".0123456789");
	return *rest && !strptime(rest, "%z", &zone)
				   ? 0
				   : timegm(&parts) - zone.tm_gmtoff;
}

const char *xml_format_time(time_t time, char buffer[XML_TIME_MAX])
{
	struct tm utc;

	if(!gmtime_r(&time, &utc)
			|| !strftime(buffer, XML_TIME_MAX, "%Y-%m-%dT%H:%M:%SZ", &utc))
		buffer[0] = '\0';
	return buffer;
}

xmlNode *xml_new(const char *name, const char *ns)
{
	xmlDoc *doc = xmlNewDoc(BAD_CAST "1.0");
	xmlNode *root = doc ? xmlNewDocNode(doc, NULL, BAD_CAST name, NULL) : NULL;

	if(!root) {
		xmlFreeDoc(doc);
		return NULL;
	}
	xmlDocSetRootElement(doc, root);
	if(ns)
		xmlSetNs(root, xmlNewNs(root, BAD_CAST ns, NULL));
	return root;
}

xmlNode *xml_add(xmlNode *parent, const char *name, const char *text)
{
	return xmlNewTextChild(parent, NULL, BAD_CAST name, BAD_CAST text);
}

xmlNode *xml_add_in(xmlNode *parent, const char *ns, const char *prefix,
		const char *name, const char *text)
{
	xmlNode *node = xml_add(parent, name, text);
	xmlNs *known =
			node ? xmlSearchNsByHref(node->doc, node, BAD_CAST ns) : NULL;

	if(node)
		xmlSetNs(node,
				known ? known : xmlNewNs(node, BAD_CAST ns, BAD_CAST prefix));
	return node;
}

void xml_set(xmlNode *node, const char *name, const char *value)
{
	if(node)
		xmlSetProp(node, BAD_CAST name, BAD_CAST value);
}

static bool serialise(xmlNode *root, bool indented, text_t *out)
{
	xmlChar *bytes = NULL;
	int len = 0;
	span_t rest;

	if(!root)
		return false;
	xmlDocDumpFormatMemoryEnc(root->doc, &bytes, &len, "UTF-8", indented);
	xmlFreeDoc(root->doc);
	if(!bytes)
		return false;
	rest = (span_t){(const char *)bytes, (size_t)len};
	if(!indented)
		text_add(out, span_cut(&rest, "\n"));
	text_add(out, rest);
	xmlFree(bytes);
	return !out->overflow;
}

bool xml_write(xmlNode *root, text_t *out)
{
	return serialise(root, true, out);
}

bool xml_write_line(xmlNode *root, text_t *out)
{
	return serialise(root, false, out);
}
