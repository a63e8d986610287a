/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "xml.h"

#include "xml_input.h"

static bool is_too_deep(const xmlNode *node, unsigned depth)
{
	if(depth > XML_MAX_DEPTH)
		return true;
	for(node = node->children; node; node = node->next)
		if(node->type == XML_ELEMENT_NODE && is_too_deep(node, depth + 1))
			return true;
	return false;
}

static bool has_whole_names(const xmlNode *node)
{
	for(const xmlNs *ns = node->nsDef; ns; ns = ns->next)
		if(!ns->href)
			return false;
	for(const xmlAttr *attr = node->properties; attr; attr = attr->next)
		if(!attr->name)
			return false;
	return node->name != NULL;
}

bool xml_is_whole(const xmlNode *root)
{
	const xmlError *error = xmlGetLastError();

	if(error && error->code == XML_ERR_NO_MEMORY) {
		xmlResetLastError();
		return false;
	}
	for(const xmlNode *node = root; node; node = xml_next(node, root))
		if(!has_whole_names(node))
			return false;
	return true;
}

static xml_outcome_t build_tree(span_t text, const char *encoding, void *result)
{
	xmlParserCtxt *parser = xmlNewParserCtxt();
	xmlDoc *doc = NULL;
	xml_outcome_t outcome =
			parser ? xml_input_parse(parser, text, encoding, &doc)
				   : XML_MALFORMED;

	if(outcome == XML_READ && !xmlDocGetRootElement(doc))
		outcome = XML_MALFORMED;
	if(!xml_is_whole(xmlDocGetRootElement(doc)) && outcome == XML_READ)
		outcome = XML_MALFORMED;
	if(outcome == XML_READ && is_too_deep(xmlDocGetRootElement(doc), 1))
		outcome = XML_TOO_DEEP;
	if(outcome == XML_READ)
		*(xmlDoc **)result = doc;
	else
		xmlFreeDoc(doc);
	xmlFreeParserCtxt(parser);
	return outcome;
}

xmlDoc *xml_read(span_t text, size_t max_size, const char **cause)
{
	xmlDoc *doc = NULL;

	xml_input_read(text, max_size, build_tree, &doc, cause);
	return doc;
}

span_t xml_local_name(const xmlChar *name)
{
	const char *colon = name ? strrchr((const char *)name, ':') : NULL;

	return span_of(colon ? colon + 1 : (const char *)name);
}

bool xml_is(const xmlNode *node, const char *name)
{
	/* An undeclared prefix stays in the name. */
	return node && node->type == XML_ELEMENT_NODE
		   && span_is(xml_local_name(node->name), name);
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
		if(attr->children && span_is(xml_local_name(attr->name), name))
			return span_trim(span_of((const char *)attr->children->content));
	return SPAN_NONE;
}

bool xml_collapse(span_t content, char *buffer, size_t size)
{
	text_t text = text_on(buffer, size);
	span_t word;

	while(span_next_word(&content, " \t\r\n", &word)) {
		text_put(&text, text.len ? " " : "");
		text_add_printable(&text, word);
	}
	return !text.overflow;
}

bool xml_text(const xmlNode *node, char *buffer, size_t size)
{
	xmlChar *content =
			node ? xmlNodeListGetString(node->doc, node->children, 1) : NULL;
	bool is_whole = xml_collapse(span_of((const char *)content), buffer, size);

	xmlFree(content);
	return is_whole;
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
	if(xml_is_whole(root))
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
