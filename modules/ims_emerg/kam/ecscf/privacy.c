/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "privacy.h"

#include "../../sip/field.h"
#include "../runtime/params.h"
#include "../state/token.h"

#define ANONYMOUS "\"Anonymous\" <sip:anonymous@anonymous.invalid>"

unsigned privacy_asked_by(sip_msg_t *msg)
{
	span_t keeps = span_of(params.privacy_keeps);

	if(!params.honour_privacy || !message_asks_for_privacy(msg))
		return 0;
	return span_is(keeps, "identity")	? TOKEN_LOCATION_WITHHELD
		   : span_is(keeps, "location") ? TOKEN_IDENTITY_WITHHELD
										: TOKEN_WITHHELD;
}

bool privacy_hides_identity(unsigned flags)
{
	return flags & (TOKEN_WITHHELD | TOKEN_IDENTITY_WITHHELD);
}

bool privacy_hides_location(unsigned flags)
{
	return flags & (TOKEN_WITHHELD | TOKEN_LOCATION_WITHHELD);
}

/* The URI stays, for a phone may refuse a request to any other. */
static void strip_contact(sip_msg_t *msg)
{
	static const char *const personal[] = {
			"+sip.instance", "pub-gruu", "temp-gruu", NULL};
	static char buffer[MESSAGE_MAX];
	span_t contact = message_header(msg, "Contact"), features,
		   uri = field_uri(contact, &features);
	text_t text = TEXT_ON(buffer);

	if(!contact.len)
		return;
	text_printf(&text, "<%.*s>;", SPAN_FMT(uri));
	field_copy_without(&text, features, personal);
	text.len -= text.len && buffer[text.len - 1] == ';';
	message_splice(msg, contact, text_span(&text));
}

/* A crash's data and a provider's are no part of who the caller is. */
static void strip_call_info(sip_msg_t *msg)
{
	static char buffers[2][MESSAGE_MAX];
	text_t all = TEXT_ON(buffers[0]), kept = TEXT_ON(buffers[1]);
	span_t values = message_header_list(msg, "Call-Info", &all), value, purpose;

	while(field_next(&values, ',', &value))
		if(field_param(value, "purpose", &purpose)
				&& span_eat(&purpose, "EmergencyCallData.")
				&& !span_is(purpose, "SubscriberInfo"))
			text_printf(&kept, "%s%.*s", kept.len ? ", " : "", SPAN_FMT(value));
	message_replace(msg, "Call-Info", text_span(&kept));
}

void privacy_edit_headers(sip_msg_t *msg, unsigned flags)
{
	static const char *const identity[] = {"P-Asserted-Identity",
			"P-Preferred-Identity", "Remote-Party-ID", "P-Served-User",
			"P-Charge-Info", "Identity", "Reply-To", "Organization", "Subject",
			"In-Reply-To", "User-Agent", "Server"};
	static const char *const location[] = {"Geolocation", "Geolocation-Routing",
			"P-Access-Network-Info", "Cellular-Network-Info"};

	for(size_t i = 0; privacy_hides_location(flags) && i < COUNT_OF(location);
			i++)
		message_remove(msg, location[i]);
	if(!privacy_hides_identity(flags))
		return;
	for(size_t i = 0; i < COUNT_OF(identity); i++)
		message_remove(msg, identity[i]);
	message_set_party(
			msg, message_is_request(msg) ? "From" : "To", SPAN(ANONYMOUS));
	strip_contact(msg);
	strip_call_info(msg);
}

void privacy_restore_from(sip_msg_t *request, sip_msg_t *response)
{
	if(span_holds(
			   message_header(response, "From"), "anonymous@anonymous.invalid"))
		message_set_party(response, "From", message_header(request, "From"));
}
