/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dialog_info.h"

static const char *const stage_names[] = {
		"trying", "early", "confirmed", "terminated"};

static void set_text(xmlNode *node, const char *name, span_t value)
{
	char buffer[4096];

	if(value.len)
		xml_set(node, name, text_printable(value, buffer, sizeof(buffer)));
}

static void set_number(xmlNode *node, const char *name, unsigned value)
{
	char buffer[16];

	text_printf(&(text_t){buffer, 0, sizeof(buffer), false}, "%u", value);
	xml_set(node, name, buffer);
}

xmlNode *dialog_info_new(span_t entity, unsigned version, bool is_full)
{
	xmlNode *root =
			xml_new("dialog-info", "urn:ietf:params:xml:ns:dialog-info");

	set_number(root, "version", version);
	xml_set(root, "state", is_full ? "full" : "partial");
	set_text(root, "entity", entity);
	return root;
}

void dialog_info_add(xmlNode *root, const dialog_state_t *dialog)
{
	xmlNode *node = xml_add(root, "dialog", NULL),
			*state = xml_add(node, "state", stage_names[dialog->stage]);

	set_text(node, "id", dialog->id);
	set_text(node, "call-id", dialog->call_id);
	set_text(node, "local-tag", dialog->local_tag);
	set_text(node, "remote-tag", dialog->remote_tag);
	xml_set(node, "direction", "initiator");
	if(!dialog->code)
		return;
	xml_set(state, "event", dialog->code == 487 ? "cancelled" : "rejected");
	set_number(state, "code", (unsigned)dialog->code);
}

/* "proceeding", and whatever else, is a call that is still being tried. */
static dialog_stage_t read_stage(const xmlNode *dialog)
{
	dialog_stage_t stage = DIALOG_TERMINATED;
	char name[16];

	xml_text(xml_child(dialog, "state"), name, sizeof(name));
	while(stage > DIALOG_TRYING && !span_is(span_of(name), stage_names[stage]))
		stage--;
	return stage;
}

bool dialog_info_parse(
		span_t xml, bool *is_full, dialog_visit_f *visit, void *context)
{
	const char *cause;
	xmlDoc *doc = xml_read(xml, XML_MAX_BODY, &cause);
	const xmlNode *root = doc ? xmlDocGetRootElement(doc) : NULL;
	bool is_valid = xml_is(root, "dialog-info");

	*is_full = is_valid && span_is(xml_attribute(root, "state"), "full");
	for(const xmlNode *node = is_valid ? root : NULL; node;
			node = xml_next(node, root))
		if(xml_is(node, "dialog"))
			visit(&(dialog_state_t){xml_attribute(node, "id"),
						  xml_attribute(node, "call-id"), SPAN_NONE, SPAN_NONE,
						  read_stage(node), 0},
					context);
	xmlFreeDoc(doc);
	return is_valid;
}
