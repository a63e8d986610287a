/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "trust_boundary.h"

#include "../../rules/claims.h"
#include "../../sip/authenticate.h"
#include "../../sip/geolocation.h"
#include "../../sip/number_params.h"
#include "../../sip/pani.h"
#include "../call/detection.h"
#include "../call/open_calls.h"
#include "../glue/transaction.h"
#include "../runtime/params.h"
#include "../state/token.h"

static void rewrite_each(sip_msg_t *msg, const char *name,
		void (*copy)(text_t *out, span_t value),
		bool (*is_suspect)(span_t value))
{
	static char buffer[MESSAGE_MAX];

	for_each_header(header, msg, name) {
		text_t text = TEXT_ON(buffer);
		/* An honest header goes on byte for byte. */
		if(!is_suspect(header_value(header)))
			continue;
		copy(&text, header_value(header));
		if(!text.len || is_suspect(text_span(&text))
				|| !message_splice(msg, header_value(header), text_span(&text)))
			message_remove_header(msg, header);
	}
}

static bool claims_network(span_t access)
{
	return span_holds(access, "network-provided");
}

static bool names_agreement(span_t options)
{
	return span_holds(options, "sec-agree");
}

static bool remove_charging(sip_msg_t *msg)
{
	return message_remove(msg, "P-Charging-Vector")
		   && message_remove(msg, "P-Charging-Function-Addresses");
}

static void remove_number_params(sip_msg_t *msg, const char *name)
{
	static char buffer[MESSAGE_MAX];

	for_each_header(header, msg, name) {
		text_t text = TEXT_ON(buffer);

		if(!number_params_are_in(header_value(header)))
			continue;
		number_params_remove(&text, header_value(header));
		message_splice(msg, header_value(header), text_span(&text));
	}
}

static bool is_claim(const hdr_field_t *header)
{
	return claim_is_the_networks(
			span_trim(span_of_str(header->name)), header_value(header));
}

static bool claims_integrity(span_t credentials)
{
	return span_holds(credentials, "integrity-protected");
}

/* Kamailio stops at a header whose value it cannot parse, and sends the rest on
 * as it is. */
static void remove_unparsed_headers(sip_msg_t *msg)
{
	const hdr_field_t *last = msg->last_header;
	const char *start, *end;

	if(msg->eoh || !last)
		return;
	start = last->name.s + last->len;
	end = span_find(
			(span_t){start - 2, (size_t)(msg->buf + msg->len - start) + 2},
			SPAN("\r\n\r\n"));
	end = end ? end + 2 : msg->buf + msg->len;
	if(end > start)
		message_splice(msg, (span_t){start, (size_t)(end - start)}, SPAN_NONE);
}

static bool distrust(sip_msg_t *msg)
{
	unsigned failures = message_failed_edits();

	/* The first of these has all headers parsed. */
	rewrite_each(msg, "P-Access-Network-Info", pani_copy_phone_entries,
			claims_network);
	rewrite_each(msg, "P-Last-Access-Network-Info", pani_copy_phone_entries,
			claims_network);
	rewrite_each(msg, "Cellular-Network-Info", pani_copy_phone_entries,
			claims_network);
	rewrite_each(msg, "Geolocation", geolocation_copy_without_source,
			geolocation_may_name_source);
	rewrite_each(msg, "Authorization", authenticate_copy_without_integrity,
			claims_integrity);
	rewrite_each(msg, "Proxy-Authorization",
			authenticate_copy_without_integrity, claims_integrity);
	for(hdr_field_t *header = msg->headers; header; header = header->next)
		if(is_claim(header))
			message_remove_header(msg, header);
	remove_number_params(msg, message_is_request(msg) ? "From" : "To");
	remove_number_params(msg, "P-Preferred-Identity");
	remove_unparsed_headers(msg);
	return message_failed_edits() == failures;
}

static bool conceal(sip_msg_t *msg)
{
	return remove_charging(msg) && message_remove(msg, "P-Served-User")
		   && (!field_has_word(message_header(msg, "Privacy"), "id")
				   || message_remove(msg, "P-Asserted-Identity"));
}

/* RFC 6223 4.4: the value goes into the response, in the Via that is next once
 * ours is gone. */
static void agree_to_keep_alives(sip_msg_t *response)
{
	char buffer[16];
	text_t value = TEXT_ON(buffer);
	span_t item;
	int seen = 0;

	text_printf(&value, "=%d", params.keep_interval);
	for_each_header(header, response, "Via") {
		for(span_t vias = header_value(header), via;
				field_next(&vias, ',', &via);)
			for(seen++; seen == 2 && field_next(&via, ';', &item);)
				if(span_is(item, "keep"))
					message_splice(response, span_skip(item, item.len),
							text_span(&value));
	}
}

static void remove_keys(sip_msg_t *response, const char *name)
{
	static char buffer[MESSAGE_MAX];

	for_each_header(header, response, name) {
		text_t text = TEXT_ON(buffer);
		if(!authenticate_has_keys(header_value(header)))
			continue;
		authenticate_copy_without_keys(&text, header_value(header));
		if(!message_splice(response, header_value(header), text_span(&text)))
			message_remove_header(response, header);
	}
}

static void edit_response_to_phone(sip_msg_t *request, sip_msg_t *response)
{
	conceal(response);
	remove_keys(response, "WWW-Authenticate");
	remove_keys(response, "Proxy-Authenticate");
	agree_to_keep_alives(response);
}

static void edit_response_from_phone(sip_msg_t *request, sip_msg_t *response)
{
	distrust(response);
}

static void copy_other_options(text_t *out, span_t options)
{
	span_t option;

	while(field_next(&options, ',', &option))
		if(!span_is(option, "sec-agree"))
			text_printf(out, out->len ? ", %.*s" : "%.*s", SPAN_FMT(option));
}

/* RFC 3329 2.3.1: it is for the first hop. A PSAP would refuse it with 420. */
static bool end_security_agreement(sip_msg_t *msg)
{
	rewrite_each(msg, "Require", copy_other_options, names_agreement);
	rewrite_each(msg, "Proxy-Require", copy_other_options, names_agreement);
	return message_remove(msg, "Security-Verify");
}

bool trust_boundary_from_phone(sip_msg_t *msg)
{
	/* Responses go where the request came from, whatever its Via says. */
	msg->msg_flags |= FL_FORCE_RPORT;
	return distrust(msg)
		   && (msg->REQ_METHOD == METHOD_REGISTER
				   || end_security_agreement(msg))
		   && transaction_edit_responses(msg, edit_response_to_phone);
}

bool trust_boundary_to_phone(sip_msg_t *msg)
{
	return conceal(msg)
		   && transaction_edit_responses(msg, edit_response_from_phone);
}

/* An edit shows only in what is sent, and a role in this same script would
 * still read the claim. So it gets another name as well. */
static void hide_claims(sip_msg_t *msg)
{
	for(hdr_field_t *header = msg->headers; header; header = header->next)
		if(is_claim(header))
			header->name.s[0] = 'X';
}

static void screen_response(sip_msg_t *request, sip_msg_t *response)
{
	if(!message_is_trusted(response))
		distrust(response);
}

/* A caller can leave our token out of its Route. */
static bool is_in_emergency_dialog(sip_msg_t *msg)
{
	if(!message_tag(msg, "To").len)
		return false;
	return token_is_our_dialog(msg)
		   || open_calls_have(message_call_id(msg), message_tag(msg, "From"));
}

bool trust_boundary_screen(sip_msg_t *msg)
{
	bool is_in_dialog = is_in_emergency_dialog(msg), is_clean = true;

	if(!message_is_trusted(msg) && (is_in_dialog || detection_of(msg))) {
		is_clean = distrust(msg);
		hide_claims(msg);
	}
	if(is_in_dialog && !transaction_edit_responses(msg, screen_response))
		return false;
	return is_clean;
}
