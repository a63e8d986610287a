/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ims3gpp.h"

#include "xml.h"

bool ims3gpp_set_alternative(ims3gpp_t *body, span_t reason, span_t mode)
{
	*body = (ims3gpp_t){.type = "emergency"};
	text_printable(span_trim(reason), body->reason, sizeof(body->reason));
	if(span_is(mode, "emergency-registration"))
		return span_copy(SPAN("emergency-registration"), body->action,
				sizeof(body->action));
	if(span_is(mode, "ims-emergency"))
		return span_copy(SPAN("ims-emergency"), body->type, sizeof(body->type));
	return !mode.len || span_is(mode, "emergency");
}

bool ims3gpp_write(const ims3gpp_t *body, text_t *out)
{
	xmlNode *root = xml_new("ims-3gpp", NULL), *service;

	xml_set(root, "version", "1");
	if(body->type[0]) {
		service = xml_add(root, "alternative-service", NULL);
		xml_add(service, "type", body->type);
		xml_add(service, "reason", body->reason);
		if(body->action[0])
			xml_add(service, "action", body->action);
	} else {
		xml_add(root, "service-info", body->service_info);
	}
	return xml_write(root, out);
}

static void read_keyword(xmlNode *node, char *buffer, size_t size)
{
	const xmlNode *old_form = xmlFirstElementChild(node);

	if(old_form)
		text_printable(span_of((const char *)old_form->name), buffer, size);
	else
		xml_text(node, buffer, size);
}

bool ims3gpp_parse(span_t xml, ims3gpp_t *body)
{
	const char *cause;
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, &cause);
	const xmlNode *root = doc ? xmlDocGetRootElement(doc) : NULL;
	const xmlNode *service = xml_child(root, "alternative-service");
	bool valid = xml_is(root, "ims-3gpp");

	if(valid) {
		read_keyword(
				xml_child(service, "type"), body->type, sizeof(body->type));
		read_keyword(xml_find(service, "action"), body->action,
				sizeof(body->action));
		xml_text(xml_child(service, "reason"), body->reason,
				sizeof(body->reason));
		xml_text(xml_child(root, "service-info"), body->service_info,
				sizeof(body->service_info));
	}
	xmlFreeDoc(doc);
	return valid;
}
