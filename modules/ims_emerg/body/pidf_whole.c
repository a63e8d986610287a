/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pidf_whole.h"

#include "../sip/field.h"
#include "gml.h"
#include "pidf.h"

/* For an element that has none: the one that its name is known in, else its
 * parent's. */
static const char *likely_namespace(const xmlNode *node)
{
	static const char *const known[][2] = {{NS_PIDF, "presence tuple status"},
			{NS_PIDF ":data-model", "device person"}, {NS_GEOPRIV, "geopriv"},
			{NS_CIVIC, "civicAddress"}, {NS_GML, "Point Polygon pos posList"},
			{NS_SHAPES, "Circle Ellipse ArcBand Sphere Ellipsoid Prism"}};

	for(size_t i = 0; i < COUNT_OF(known); i++)
		if(field_has_word(span_of(known[i][1]), xml_local_name(node->name).s))
			return known[i][0];
	return node->parent->type == XML_ELEMENT_NODE && node->parent->ns
				   ? (const char *)node->parent->ns->href
				   : NS_PIDF;
}

/* What we read in spite of its faults, a PSAP's parser may refuse. */
static void mend_names(xmlNode *node)
{
	char name[128];

	for(xmlAttr *attribute = node->properties, *next; attribute;
			attribute = next) {
		next = attribute->next;
		if(strchr((const char *)attribute->name, ':'))
			xmlRemoveProp(attribute);
	}
	if(!node->ns && span_copy(xml_local_name(node->name), name, sizeof(name))
			&& name[0]) {
		const xmlChar *href = BAD_CAST likely_namespace(node);
		xmlNs *known = xmlSearchNsByHref(node->doc, node, href);
		xmlNodeSetName(node, BAD_CAST name);
		xmlSetNs(node, known ? known : xmlNewNs(node, href, BAD_CAST "mended"));
	}
}

static void join_lines(xmlNode *text)
{
	xmlChar *content = xmlNodeGetContent(text);

	for(xmlChar *c = content; c && *c; c++)
		if(char_in((char)*c, "\r\n"))
			*c = ' ';
	xmlNodeSetContent(text, content);
	xmlFree(content);
}

static void remove_where(xmlNode *parent, bool (*goes)(const xml_tag_t *))
{
	for(xmlNode *node = xmlFirstElementChild(parent), *next; node;
			node = next) {
		xml_tag_t tag = xml_tag_of(node, 0);

		next = xmlNextElementSibling(node);
		if(goes(&tag)) {
			xmlUnlinkNode(node);
			xmlFreeNode(node);
		} else if(!pidf_is_offset(&tag) && gml_kind(tag.name) == SHAPE_NONE) {
			remove_where(node, goes);
		}
	}
}

static bool is_shape(const xml_tag_t *tag)
{
	return gml_kind(tag->name) != SHAPE_NONE && !pidf_is_offset(tag);
}

static bool is_bad_shape(const xml_tag_t *tag)
{
	const char *cause;

	return is_shape(tag) && !gml_parse_shape(tag->node, &(shape_t){0}, &cause);
}

static void tidy(xmlNode *element)
{
	mend_names(element);
	for(xmlNode *node = element->children, *next; node; node = next) {
		next = node->next;
		if(node->type == XML_ELEMENT_NODE) {
			tidy(node);
		} else if(node->type == XML_TEXT_NODE
				  && (!xmlIsBlankNode(node)
						  || !xmlFirstElementChild(element))) {
			join_lines(node);
		} else {
			xmlUnlinkNode(node);
			xmlFreeNode(node);
		}
	}
}

void pidf_whole_add(xmlNode **whole, span_t xml)
{
	const char *cause;
	xmlDoc *read = xml.len ? xml_read(xml, XML_MAX_BODY, &cause) : NULL;
	xmlNode *presence = xml_find((xmlNode *)read, "presence");
	xmlDoc *doc = presence && !*whole ? xmlNewDoc(BAD_CAST "1.0") : NULL;

	if(doc && (*whole = xmlDocCopyNode(presence, doc, 1))) {
		xmlDocSetRootElement(doc, *whole);
	} else if(doc) {
		xmlFreeDoc(doc);
	} else if(*whole) {
		for(xmlNode *node = xmlFirstElementChild(presence); node;
				node = xmlNextElementSibling(node))
			xmlAddChild(*whole, xmlDocCopyNode(node, (*whole)->doc, 1));
	}
	xmlFreeDoc(read);
	if(*whole && xml_is_whole(*whole)) {
		tidy(*whole);
		remove_where(*whole, is_bad_shape);
	} else if(*whole) {
		xmlFreeDoc((*whole)->doc);
		*whole = NULL;
	}
}

void pidf_whole_drop_shapes(xmlNode *whole)
{
	remove_where(whole, is_shape);
}

void pidf_whole_drop_addresses(xmlNode *whole)
{
	remove_where(whole, pidf_is_address);
}

bool pidf_whole_write(xmlNode *whole, text_t *out)
{
	text_t start = *out;

	if(xml_write_line(whole, out))
		return true;
	*out = start;
	out->s[out->len] = '\0';
	return false;
}
