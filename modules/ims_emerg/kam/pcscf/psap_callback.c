/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_callback.h"

#include "../../rules/identity.h"
#include "../../sip/dial.h"
#include "../../tables/psaps.h"
#include "../runtime/params.h"
#include "../state/live_tables.h"
#include "../state/store.h"
#include "caller.h"

#define KEY_MAX (DIAL_ADDRESS_MAX + 2)

static span_t flow_key(const flow_t *flow, char buffer[KEY_MAX])
{
	text_t key = text_on(buffer, KEY_MAX);

	text_put(&key, "f ");
	flow_write(&key, flow);
	return text_span(&key);
}

/* A global number is the same user in a tel URI and in a SIP one. */
static span_t identity_key(span_t uri, char buffer[KEY_MAX])
{
	char name[DIAL_ADDRESS_MAX];
	text_t key = text_on(buffer, KEY_MAX);

	if((dial_parse_number(uri, name)
			   && (name[0] == '+' || span_starts(uri, "tel:")))
			|| dial_parse_address(uri, name))
		text_printf(&key, "i %s", name);
	return text_span(&key);
}

static void note(span_t key)
{
	if(key.len)
		store_put(STORE_DIALOGS, key, json_object(), params.callback_window);
}

void psap_callback_note_caller(sip_msg_t *msg)
{
	span_t identities = span_of(caller_of(msg)->identities), value;
	flow_t flow = flow_of(msg);
	char buffer[KEY_MAX];

	note(flow_key(&flow, buffer));
	while(field_next(&identities, ',', &value))
		note(identity_key(field_uri(value, NULL), buffer));
}

static bool is_noted(span_t key)
{
	return key.len && store_has(STORE_DIALOGS, key);
}

/* The call may have come over the other of UDP and TCP than the REGISTER. */
static bool is_port_noted(flow_t flow)
{
	char buffer[KEY_MAX];

	return is_noted(flow_key(&flow, buffer))
		   || (flow_swap_transport(&flow) && is_noted(flow_key(&flow, buffer)));
}

bool psap_callback_is_expected(sip_msg_t *msg)
{
	char buffer[KEY_MAX];
	token_t path;

	return (token_read_path(msg, &path) && is_port_noted(path.flow))
		   || is_noted(identity_key(
				   field_uri(message_header(msg, "P-Called-Party-ID"), NULL),
				   buffer))
		   || is_noted(identity_key(
				   field_uri(message_header(msg, "To"), NULL), buffer));
}

bool psap_callback_is_from_psap(sip_msg_t *msg)
{
	char buffer[4 * URI_MAX];
	text_t text = TEXT_ON(buffer);
	span_t asserted = message_header_list(msg, "P-Asserted-Identity", &text);
	bool listed =
			identity_match(span_of(params.callback_psaps), asserted).len > 0;
	live_tables_t live = live_acquire();

	for(uint32_t i = 0; !listed && i < psaps_count(live.tables); i++)
		listed = identity_match(span_of(snapshot_string(live.tables,
										psaps_at(live.tables, i)->uri)),
						 asserted)
						 .len
				 > 0;
	live_release(live);
	return listed;
}
