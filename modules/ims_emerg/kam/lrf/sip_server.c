/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sip_server.h"

#include "../../body/pidf_write.h"
#include "../../sip/charging.h"
#include "../../sip/contact.h"
#include "../../sip/embedded.h"
#include "../call/call_key.h"
#include "../call/call_location.h"
#include "../call/call_open.h"
#include "../glue/reply.h"
#include "../message/facts.h"
#include "../psap/audit.h"
#include "../psap/lrf_event.h"
#include "../psap/psap_choice.h"
#include "../runtime/params.h"
#include "../state/live_tables.h"
#include "askers.h"
#include "leases.h"
#include "subscriber.h"

static void write_location_uri(text_t *out, const sip_msg_t *msg, span_t token)
{
	char buffer[URI_MAX];
	uri_t self;

	if(*params.location_url)
		text_put(out, params.location_url);
	else if(uri_parse(message_self_uri(msg, buffer), &self))
		text_printf(out, "http://%.*s:%u" LRF_PATH, SPAN_FMT(self.host),
				uri_port(&self));
	text_add(out, token);
}

static void write_contact(text_t *out, const attempt_t *attempt, int rank,
		span_t number, span_t location_uri)
{
	char buffer[LEASE_NUMBER_MAX + 8];
	text_t reference = TEXT_ON(buffer);

	text_printf(out, "Contact: <%s", attempt->to.uri.s);
	if(location_uri.len) {
		embedded_add_uri(out, true, "Geolocation", location_uri);
		text_put(out, "&Geolocation-Routing=yes");
	}
	text_printf(&reference, "tel:%.*s", SPAN_FMT(number));
	if(number.len)
		embedded_add_uri(out, !location_uri.len, "P-Asserted-Identity",
				text_span(&reference));
	text_printf(out, ">;q=%d.%02d\r\n", rank == 0, (100 - rank) % 100);
}

static key_range_t keys_of(const attempt_t *attempt)
{
	live_tables_t live = live_acquire();
	uint32_t index = attempt->is_listed
							 ? psaps_find(live.tables, attempt->to.id)
							 : NO_INDEX;
	key_range_t keys = index != NO_INDEX ? psaps_at(live.tables, index)->keys
										 : (key_range_t){0};

	live_release(live);
	return keys;
}

static void locate(json_t *record, sip_msg_t *msg, const urn_t *urn)
{
	static char buffer[PIDF_WRITE_MAX];
	text_t document = TEXT_ON(buffer);

	if(call_location_write(&document, msg, urn))
		leases_set_location(record, text_span(&document),
				!location_is_usable(call_location(msg, NULL)));
}

/* With no record to keep, the PSAPs still go out, without references. */
static void write_contacts(
		text_t *out, sip_msg_t *msg, const call_t *call, span_t key, span_t try)
{
	char uri_buffer[1024];
	json_t *record = askers_has_ended(key, try) ? NULL : leases_open(key, true);
	text_t location_uri = TEXT_ON(uri_buffer);
	int rank = 0;

	if(record) {
		askers_add(record, try);
		if(!message_asks_for_privacy(msg))
			record_set_text(record, "caller", audit_caller(msg));
		record_set_text(record, "service", span_of(call->emergency.urn.text));
		locate(record, msg, &call->emergency.urn);
		write_location_uri(&location_uri, msg, record_text(record, "token"));
	}
	for(const attempt_t *attempt = call->attempts;
			attempt && rank < CONTACT_MAX_RANKED; attempt = attempt->next) {
		key_range_t keys = keys_of(attempt);
		write_contact(out, attempt, rank++,
				record ? leases_number(
						key, record, attempt->to.id, attempt->to.uri, &keys)
					   : SPAN_NONE,
				text_span(&location_uri));
	}
	if(!record)
		return;
	if(msg->REQ_METHOD != METHOD_INVITE)
		leases_end(record);
	leases_close(key, record);
	/* Another worker may have taken its end before there was a record. */
	if(askers_has_ended(key, try))
		askers_note_end(key, try);
}

static bool ecscf_will_tell(sip_msg_t *msg)
{
	char buffer[CALL_KEY_MAX];
	text_t offer = TEXT_ON(buffer);

	lrf_event_write_offer(
			&offer, charging_icid(message_header(msg, "P-Charging-Vector")));
	return span_equals(message_header(msg, LRF_HEADER), text_span(&offer))
		   && message_header(msg, "P-Charging-Vector").len;
}

bool lrf_send_300(sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	text_t headers = TEXT_ON(buffer);
	call_t *call = call_open(msg);
	char key_buffer[CALL_KEY_MAX], try_buffer[TRY_MAX];
	text_t try = TEXT_ON(try_buffer);
	span_t key = call_key(
			message_call_id(msg), message_tag(msg, "From"), key_buffer);

	if(call) {
		choice_add_attempts(msg, call);
		choice_note_attempt(msg, call, call->attempts);
	}
	if(!call || !call->attempts)
		return false;
	choice_report(msg, call);
	text_put(&headers, "Allow-Events: " LRF_EVENT "\r\n");
	askers_write_try(&try, msg);
	write_contacts(&headers, msg, call, key, text_span(&try));
	if(headers.overflow
			|| !reply_with_iois(
					msg, 300, "Multiple Choices", text_span(&headers)))
		return false;
	if(msg->REQ_METHOD == METHOD_INVITE && !ecscf_will_tell(msg)) {
		CALL_DBG(
				msg, "the E-CSCF will not report on it, so the LRF subscribes");
		subscriber_start(msg, key, text_span(&try));
	}
	return true;
}

bool lrf_take_event(sip_msg_t *msg)
{
	span_t event = message_header(msg, LRF_HEADER), key = field_head(event),
		   state = SPAN_NONE, psap = SPAN_NONE, try = SPAN_NONE;
	json_t *record;
	urn_t urn;

	if(msg->REQ_METHOD != METHOD_PUBLISH
			|| !span_is(field_head(message_header(msg, "Event")), LRF_EVENT))
		return false;
	field_param(event, "state", &state);
	field_param(event, "try", &try);
	if(span_is(state, "terminated")) {
		askers_note_end(key, try);
		return true;
	}
	record = leases_open(key, false);
	if(!record)
		return true;
	if(span_is(state, "answered") && field_param(event, "psap", &psap))
		askers_note_answer(key, record, try, psap);
	else if(span_is(state, "moved")
			&& urn_parse(record_text(record, "service"), &urn))
		locate(record, msg, &urn);
	leases_close(key, record);
	return true;
}
