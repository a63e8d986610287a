/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location_update.h"

#include "../../body/pidf_write.h"
#include "../message/facts.h"
#include "../runtime/params.h"
#include "../send/own_request.h"
#include "../state/live_tables.h"
#include "phone.h"

#define MAX_UPDATES 8

static origin_t no_origin(void *context)
{
	static const access_t none;

	return (origin_t){.access = &none};
}

bool location_update_is_due(sip_msg_t *response)
{
	live_tables_t live = live_acquire();
	bool found = false;
	emergency_t call;
	span_t value;

	for_each_header(header, response, "P-Asserted-Identity") {
		for(span_t list = header_value(header);
				!found && field_next(&list, ',', &value);)
			found = detect_emergency(live.tables, field_uri(value, NULL),
					&params.home, no_origin, NULL, &call);
	}
	live_release(live);
	return found;
}

long location_update_shift_cseq(const json_t *record, long number)
{
	const json_t *after;
	long shifted = number;
	size_t i;

	json_array_foreach(json_object_get(record, "updates"), i, after) {
		shifted += number > json_integer_value(after);
	}
	return shifted;
}

/* One that an early dialog refuses is sent again with the next response. */
static void on_result(tm_cell_t *t, int type, struct tmcb_params *event)
{
	char *key_text = *event->param;
	span_t key = span_of(key_text);
	json_t *record;

	if(type == TMCB_DESTROY)
		shm_free(key_text);
	if(type == TMCB_DESTROY || event->code < 300)
		return;
	store_lock(key);
	if((record = store_get(STORE_GATEWAY, key))) {
		json_object_del(record, "updated");
		store_put(STORE_GATEWAY, key, record,
				record_number(record, "until") - time(NULL) + 1);
	}
	store_unlock(key);
}

/* False if the INVITE had it all. */
static bool write_content(text_t *headers, part_t *part, sip_msg_t *invite)
{
	const phone_t *phone = phone_of(invite);
	char buffer[2 * URI_MAX];
	text_t geolocation = TEXT_ON(buffer);
	bool located = !location_is_usable(facts_location(invite, NULL))
				   && phone_write_location(phone, invite, &geolocation, part);

	text_put(headers, "Contact: ");
	phone_write_contact(headers, invite, phone);
	text_put(headers, "\r\n");
	if(phone->access[0])
		text_printf(headers, "P-Access-Network-Info: %s\r\n", phone->access);
	if(located)
		text_printf(headers, "Geolocation: %s\r\nGeolocation-Routing: yes\r\n",
				buffer);
	if(located && part->content.len)
		text_printf(headers, "Content-Type: %.*s\r\nContent-ID: <%.*s>\r\n%.*s",
				SPAN_FMT(part->type), SPAN_FMT(part->id),
				SPAN_FMT(part->headers));
	return located
		   || !span_holds(message_header(invite, "Contact"), "+sip.instance");
}

void location_update_send(
		json_t *record, span_t key, sip_msg_t *invite, sip_msg_t *response)
{
	static char buffer[MESSAGE_MAX];
	text_t headers = TEXT_ON(buffer);
	span_t callee = message_tag(response, "To");
	json_t *updates = json_object_get(record, "updates");
	long last = record_number(record, "cseq");
	str key_copy = str_of_span(key);
	part_t part = {.content = SPAN_NONE};
	char *parameter;

	if(span_equals(record_text(record, "updated"), callee)
			|| json_array_size(updates) >= MAX_UPDATES
			|| !location_update_is_due(response)
			|| !write_content(&headers, &part, invite))
		return;
	if(!(parameter = shm_str2char_dup(&key_copy))
			|| !own_request_within(invite, response,
					&(own_request_t){"UPDATE",
							last + (long)json_array_size(updates) + 1,
							text_span(&headers), part.content, on_result,
							parameter}))
		return;
	if(!updates)
		json_object_set_new(record, "updates", updates = json_array());
	json_array_append_new(updates, json_integer(last));
	record_set_text(record, "updated", callee);
}
