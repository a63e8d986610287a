/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rx_dialogs.h"

#include "../message/body_parts.h"
#include "../message/whole_body.h"
#include "../runtime/params.h"
#include "../state/signing.h"
#include "../state/store.h"

#define KEY_MAX 32

/* `caller` is the header that has the caller's tag. */
static span_t key_of(
		sip_msg_t *request, const char *caller, char buffer[KEY_MAX])
{
	text_t key = text_on(buffer, KEY_MAX);

	text_put(&key, "r");
	signing_write_digest(
			&key, message_call_id(request), message_tag(request, caller));
	return text_span(&key);
}

static bool names_session(span_t key, span_t session)
{
	json_t *record = store_get(STORE_DIALOGS, key);
	bool names = span_equals(record_text(record, "session"), session);

	json_decref(record);
	return names;
}

void rx_dialogs_add(
		sip_msg_t *invite, span_t session, const rx_subject_t *subject)
{
	char buffer[KEY_MAX], address[64];
	span_t key = key_of(invite, "From", buffer);
	text_t phone = TEXT_ON(address);

	subnet_write_address(&phone, &subject->phone);
	if(!names_session(key, session))
		store_put(STORE_DIALOGS, key,
				json_pack("{s:o,s:s,s:s}", "session", record_string(session),
						"phone", address, "urn", subject->urn.text),
				params.call_lifetime);
}

void rx_dialogs_end_request(sip_msg_t *request, span_t session)
{
	rx_event_t *event = rx_new_event(RX_EVENT_END, session);
	char buffer[KEY_MAX];
	span_t key = key_of(request, "From", buffer);

	if(names_session(key, session))
		store_remove(STORE_DIALOGS, key);
	if(event)
		rx_submit(event);
}

/* An event for the session of the dialog that has this key; NULL if it has
 * none. */
static rx_event_t *new_event_by_key(rx_event_kind_t kind, span_t key)
{
	json_t *record = store_get(STORE_DIALOGS, key);
	rx_event_t *event;

	if(!record)
		return NULL;
	event = rx_new_event(kind, record_text(record, "session"));
	if(event) {
		subnet_parse(record_text(record, "phone"), &event->subject.phone);
		span_copy(record_text(record, "urn"), event->subject.urn.text, URN_MAX);
		if(kind == RX_EVENT_END)
			store_remove(STORE_DIALOGS, key);
	}
	json_decref(record);
	return event;
}

/* An event for the session of the message's dialog, or NULL. Its `sdp.sender`
 * is the side that sent the request, which shows in whether From or To has the
 * caller's tag. */
static rx_event_t *new_event(rx_event_kind_t kind, sip_msg_t *request)
{
	char buffer[KEY_MAX];

	if(!params.rx)
		return NULL;
	for(side_t side = SIDE_PHONE; side < SIDES; side++) {
		const char *caller = side == SIDE_PHONE ? "From" : "To";
		rx_event_t *event =
				new_event_by_key(kind, key_of(request, caller, buffer));

		if(event) {
			event->sdp.sender = side;
			return event;
		}
	}
	return NULL;
}

/* Tells early dialogs apart: the hash of the callee's tag, never 0. */
static uint64_t leg_of(sip_msg_t *msg, side_t requester)
{
	const char *callee = requester == SIDE_PHONE ? "To" : "From";

	return span_hash(message_tag(msg, callee), 0) | 1;
}

/* The flows are those that the phone sees: its own SDP as it came, and the
 * other side's as it goes. */
void rx_dialogs_note_sdp(sip_msg_t *request, sip_msg_t *msg, bool is_offer)
{
	rx_event_t *event = new_event(RX_EVENT_SDP, request);
	bearer_sdp_t *sdp;

	if(!event)
		return;
	sdp = &event->sdp;
	sdp->is_offer = is_offer;
	sdp->leg = leg_of(msg, sdp->sender);
	if(msg != request)
		sdp->sender = sdp->sender == SIDE_PHONE ? SIDE_NETWORK : SIDE_PHONE;
	if(msg != request && request->REQ_METHOD == METHOD_INVITE)
		sdp->repeats =
				span_hash(body_sdp(msg), (uint64_t)message_cseq(msg)) | 1;
	sdp_parse_streams(
			sdp->sender == SIDE_PHONE ? body_sdp(msg) : body_edited_sdp(msg),
			&sdp->streams);
	rx_submit(event);
}

void rx_dialogs_note_answer(sip_msg_t *response)
{
	rx_event_t *event = new_event(RX_EVENT_ANSWERED, response);

	if(!event)
		return;
	event->sdp.leg = leg_of(response, SIDE_PHONE);
	rx_submit(event);
}

static void note(rx_event_kind_t kind, sip_msg_t *request)
{
	rx_event_t *event = new_event(kind, request);

	if(event)
		rx_submit(event);
}

void rx_dialogs_note_refusal(sip_msg_t *request)
{
	note(RX_EVENT_OFFER_REFUSED, request);
}

void rx_dialogs_end(sip_msg_t *bye)
{
	note(RX_EVENT_END, bye);
}
