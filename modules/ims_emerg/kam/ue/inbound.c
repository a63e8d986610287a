/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "inbound.h"

#include "../../sip/dial.h"
#include "../hops/next_hop.h"
#include "../runtime/params.h"
#include "../state/route_set.h"
#include "../state/store.h"
#include "phone.h"

bool inbound_is_from_pcscf(sip_msg_t *msg)
{
	return next_hop_is_source(span_of(params.pcscf), msg);
}

/* Under its callback number, or under none. */
static span_t key_of(const char *number, char buffer[2 * DIAL_NUMBER_MAX])
{
	text_t key = text_on(buffer, 2 * DIAL_NUMBER_MAX);

	text_printf(&key, "caller %s", number);
	return text_span(&key);
}

void inbound_note_caller(sip_msg_t *msg)
{
	char buffer[2 * DIAL_NUMBER_MAX], uri_buffer[URI_MAX];
	span_t contact = field_uri(message_header(msg, "Contact"), NULL);
	text_t uri = TEXT_ON(uri_buffer);
	flow_t flow = flow_of(msg);
	json_t *record = json_object();

	flow_write_uri(&uri, &flow);
	record_set_text(record, "flow", text_span(&uri));
	record_set_text(record, "contact",
			uri_is_clean(contact) ? contact : text_span(&uri));
	store_put(STORE_GATEWAY, key_of(phone_of(msg)->callback, buffer),
			json_incref(record), params.callback_window);
	store_put(
			STORE_GATEWAY, key_of("", buffer), record, params.callback_window);
}

static json_t *find_caller(sip_msg_t *msg)
{
	static const char *const headers[] = {"P-Called-Party-ID", "To"};
	char buffer[2 * DIAL_NUMBER_MAX], number[DIAL_NUMBER_MAX];
	json_t *record = NULL;

	for(size_t i = 0; i < COUNT_OF(headers) && !record; i++)
		if(dial_parse_number(
				   field_uri(message_header(msg, headers[i]), NULL), number))
			record = store_get(STORE_GATEWAY, key_of(number, buffer));
	/* With no number to go by, only a PSAP's own word makes a call the last
	 * caller's. */
	return record || !span_is(message_header(msg, "Priority"), "psap-callback")
				   ? record
				   : store_get(STORE_GATEWAY, key_of("", buffer));
}

bool inbound_to_caller(sip_msg_t *msg)
{
	json_t *record = find_caller(msg);
	token_t token = {.flags = TOKEN_PHONE_IS_CALLEE};
	bool found = record
				 && flow_parse_uri(record_text(record, "flow"), &token.flow)
				 && message_remove(msg, "Route")
				 && message_set_target(msg, record_text(record, "contact"),
						 record_text(record, "flow"));

	if(found)
		route_set_record(msg, &token, NULL);
	json_decref(record);
	return found;
}
