/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "s8hr.h"

#include "../../rules/identity.h"
#include "../../sip/contact.h"
#include "../../sip/field.h"
#include "../glue/reply.h"
#include "../policy/pcrf.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/str_span.h"
#include "registrations.h"

/* The address is all that the registration rests on, and may go to another
 * phone. */
#define LONGEST_REGISTRATION 3600L

static span_t registered_uri(sip_msg_t *msg)
{
	return field_uri(message_header(msg, "To"), NULL);
}

bool s8hr_applies(sip_msg_t *msg)
{
	plmn_t home;

	return *params.s8hr_networks && registrations_is_for_emergency(msg)
		   && (home_network_of_uri(
					   span_of_str(msg->first_line.u.request.uri), &home)
				   || home_network_of_uri(registered_uri(msg), &home))
		   && plmn_is_listed(home, span_of(params.s8hr_networks));
}

static bool names_imsi(sip_msg_t *msg, const char *imsi)
{
	uri_t uri;

	return imsi[0] && uri_parse(registered_uri(msg), &uri)
		   && span_is(uri.user, imsi);
}

/* Only an emergency contact: any other would allow ordinary calls. */
static bool write_contact(text_t *out, sip_msg_t *msg)
{
	static const char *const left_out[] = {"expires", NULL};
	static char buffer[MESSAGE_MAX];
	text_t list = TEXT_ON(buffer);
	span_t contacts = message_header_list(msg, "Contact", &list), value;

	while(field_next(&contacts, ',', &value)) {
		contact_value_t contact =
				contact_parse(value, message_header(msg, "Expires"));

		if(!contact.sos || !uri_is_clean(contact.uri))
			continue;
		field_copy_without(out, value, left_out);
		text_printf(out, ";expires=%ld",
				contact.expires < LONGEST_REGISTRATION ? contact.expires
													   : LONGEST_REGISTRATION);
		break;
	}
	return out->len && !out->overflow;
}

bool s8hr_accept_register(sip_msg_t *msg)
{
	const subscriber_t *subscriber =
			pcrf_question() ? &pcrf_question()->outcome.subscriber : NULL;
	char contact_buffer[2048], identity_buffer[256], path_buffer[URI_MAX + 8],
			header_buffer[4096], self[URI_MAX];
	text_t contact = TEXT_ON(contact_buffer),
		   identities = TEXT_ON(identity_buffer), path = TEXT_ON(path_buffer),
		   headers = TEXT_ON(header_buffer);

	if(!subscriber || !registrations_is_for_emergency(msg)
			|| !write_contact(&contact, msg))
		return false;
	if(!names_imsi(msg, subscriber->imsi)) {
		LOG_LIMITED(LOG_SUBSCRIBER, LM_WARN,
				"emergency registration %s: the PCRF knows %s IMSI for its "
				"address\n",
				PRINTABLE(message_call_id(msg)),
				subscriber->imsi[0] ? "another" : "no");
		return false;
	}
	identity_write_associated(&identities, span_of(subscriber->imsi),
			span_of(subscriber->msisdn));
	uri_add_route(&path, message_self_uri(msg, self));
	text_printf(&headers, "Contact: %s\r\nP-Associated-URI: %s\r\nPath: %s\r\n",
			contact.s, identities.s, path.s);
	registrations_grant(msg, text_span(&contact), text_span(&identities),
			field_uri(text_span(&path), NULL));
	return reply_send(msg, 200, "OK", text_span(&headers), SPAN_NONE);
}
