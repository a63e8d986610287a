/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "event_dialog.h"

#include "../../sip/charging.h"
#include "../../sip/field.h"
#include "../runtime/params.h"

/* RFC 3261 12.1: the route set is Record-Route in its order for a request, and
 * reversed for a response. */
static bool copy_routes(event_dialog_t *dialog, sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	text_t list = TEXT_ON(buffer), routes = TEXT_ON(dialog->routes);
	span_t rest = message_header_list(msg, "Record-Route", &list), entry[16];
	size_t count = 0;

	while(count < COUNT_OF(entry) && field_next(&rest, ',', &entry[count]))
		count++;
	for(size_t i = 0; i < count; i++) {
		size_t place = message_is_request(msg) ? i : count - 1 - i;

		text_printf(&routes, i ? ",%.*s" : "%.*s", SPAN_FMT(entry[place]));
	}
	return !rest.len && !routes.overflow;
}

bool event_dialog_learn(event_dialog_t *dialog, sip_msg_t *msg)
{
	span_t contact = field_uri(message_header(msg, "Contact"), NULL);
	span_t tag = message_tag(msg, message_is_request(msg) ? "From" : "To");

	if(uri_is_clean(contact)
			&& !span_copy(contact, dialog->target, sizeof(dialog->target)))
		return false;
	/* Only the first message of a dialog gives the tag and the route set. */
	if(dialog->remote_tag[0])
		return true;
	if(!span_copy(tag, dialog->remote_tag, sizeof(dialog->remote_tag)))
		return false;
	return copy_routes(dialog, msg);
}

bool event_dialog_send(const event_dialog_t *dialog, own_request_t request)
{
	char buffer[4096];
	text_t headers = TEXT_ON(buffer);

	text_printf(&headers,
			"Contact: <%s>\r\nEvent: %s\r\n%.*sP-Charging-Vector: ",
			dialog->contact, dialog->event, SPAN_FMT(request.headers));
	charging_write_outgoing(
			&headers, SPAN_NONE, span_of(dialog->icid), span_of(params.ioi));
	text_put(&headers, "\r\n");
	request.headers = text_span(&headers);
	request.cseq = dialog->cseq;
	return own_request_in(
			&(own_dialog_t){span_of(dialog->call_id),
					span_of(dialog->local_uri), span_of(dialog->local_tag),
					span_of(dialog->remote_uri), span_of(dialog->remote_tag),
					span_of(dialog->target), span_of(dialog->routes),
					dialog->peer},
			&request);
}
