/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "subscribe.h"

#include "../../sip/charging.h"
#include "../../sip/contact.h"
#include "../../sip/field.h"
#include "../call/detection.h"
#include "../glue/reply.h"
#include "../glue/transaction.h"
#include "../runtime/params.h"
#include "../state/signing.h"
#include "../state/token.h"
#include "notifier.h"

#define LONGEST_SECONDS 600000L

static bool is_trusted_address(span_t text)
{
	subnet_t address;

	return subnet_parse(text, &address)
		   && subnet_list_has(span_of(params.trusted), address);
}

/* A trusted proxy could be relaying it for anyone, and a phone can write its
 * own `received`. */
static bool has_trusted_origin(sip_msg_t *msg)
{
	bool is_top = true;

	for_each_header(header, msg, "Via") {
		for(const struct via_body *via = header->parsed; via;
				via = via->next, is_top = false) {
			span_t host = span_of_str(via->host);

			if(!is_top
					&& !(is_trusted_address(via->received ? span_of_str(
													via->received->value)
														  : host)
							&& (is_trusted_address(host)
									|| !subnet_parse(host, &(subnet_t){0}))))
				return false;
		}
	}
	return message_is_trusted(msg);
}

static bool read_dialog(sip_msg_t *msg, event_dialog_t *dialog)
{
	str tag = STR_NULL;

	*dialog = (event_dialog_t){.peer = flow_of(msg)};
	if(!span_copy(charging_icid(message_header(msg, "P-Charging-Vector")),
			   dialog->icid, sizeof(dialog->icid))
			|| !dialog->icid[0])
		signing_write_digest(
				&(text_t){dialog->icid, 0, sizeof(dialog->icid), false},
				message_call_id(msg), message_tag(msg, "From"));
	message_write_contact(
			&(text_t){dialog->contact, 0, sizeof(dialog->contact), false}, msg);
	return sl_api.get_reply_totag(msg, &tag) > 0
		   && span_copy(span_of_str(tag), dialog->local_tag,
				   sizeof(dialog->local_tag))
		   && span_copy(message_call_id(msg), dialog->call_id,
				   sizeof(dialog->call_id))
		   && span_copy(field_uri(message_header(msg, "To"), NULL),
				   dialog->local_uri, sizeof(dialog->local_uri))
		   && span_copy(field_uri(message_header(msg, "From"), NULL),
				   dialog->remote_uri, sizeof(dialog->remote_uri))
		   && span_copy(message_header(msg, "Event"), dialog->event,
				   sizeof(dialog->event))
		   && event_dialog_learn(dialog, msg) && dialog->target[0]
		   && dialog->remote_tag[0];
}

static watched_t read_watched(sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	watched_t watched = {SPAN_NONE, {SPAN_NONE, SPAN_NONE}};
	span_t event = message_header(msg, "Event"), quoted;
	text_t call_id = TEXT_ON(buffer);

	if(!field_param(event, "call-id", &quoted))
		return watched;
	field_unquote(&call_id, quoted);
	watched.call_id = text_span(&call_id);
	field_param(event, "to-tag", &watched.tag[0]);
	field_param(event, "from-tag", &watched.tag[1]);
	return watched;
}

static void grant(sip_msg_t *msg, long seconds)
{
	char buffer[2 * URI_MAX];
	text_t headers = TEXT_ON(buffer);

	text_printf(&headers, "Expires: %ld\r\nContact: <", seconds);
	message_write_contact(&headers, msg);
	text_put(&headers, ">\r\n");
	for_each_header(header, msg, "Record-Route") {
		text_printf(&headers, "Record-Route: %.*s\r\n",
				SPAN_FMT(header_value(header)));
	}
	reply_with_iois(msg, 200, "OK", text_span(&headers));
	notifier_send();
}

static void subscribe(sip_msg_t *msg)
{
	static event_dialog_t dialog;
	long seconds =
			contact_parse(SPAN_NONE, message_header(msg, "Expires")).expires;
	watched_t watched = read_watched(msg);
	notifier_result_t result;

	seconds = seconds < LONGEST_SECONDS ? seconds : LONGEST_SECONDS;
	if(message_tag(msg, "To").len) {
		result = notifier_refresh(msg, seconds);
	} else if(read_dialog(msg, &dialog)) {
		result = notifier_add(&dialog, &watched, seconds);
	} else {
		reply_with_iois(msg, 400,
				"Contact Or Tag Is Missing, Or A Header Too Long", SPAN_NONE);
		return;
	}
	if(result == NOTIFIER_OK)
		grant(msg, seconds);
	else if(result == NOTIFIER_UNKNOWN)
		reply_with_iois(msg, 481, "Subscription Does Not Exist", SPAN_NONE);
	else
		reply_with_iois(msg, 503, "Too Many Subscriptions",
				SPAN("Retry-After: 60\r\n"));
}

bool subscribe_answer(sip_msg_t *msg)
{
	if(msg->REQ_METHOD != METHOD_SUBSCRIBE || detection_of(msg)
			|| token_in_route(msg).len)
		return false;
	if(!has_trusted_origin(msg))
		reply_send(msg, 403, "Forbidden", SPAN_NONE, SPAN_NONE);
	else if(!span_is(field_head(message_header(msg, "Event")), "dialog"))
		reply_with_iois(
				msg, 489, "Bad Event", SPAN("Allow-Events: dialog\r\n"));
	else if(transaction_ensure(msg))
		subscribe(msg);
	return true;
}
