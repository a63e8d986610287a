/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rx_request.h"

#include "../body/rx_dictionary.h"

#define ACCESS_INFO_USER_LOCATION 0
#define REQUESTED_EPC_IDENTITIES 1
#define TERMINATION_LOGOUT 1

static void write_destination(text_t *out, rx_destination_t to)
{
	avp_add_number(out, RX_AUTH_APPLICATION_ID, RX_APPLICATION);
	avp_add(out, RX_DESTINATION_REALM, to.realm);
	if(to.host.len)
		avp_add(out, RX_DESTINATION_HOST, to.host);
}

static void write_address(text_t *out, const subnet_t *phone)
{
	span_t bytes = subnet_address_bytes(phone);
	size_t begun = avp_begin(
			out, bytes.len == 4 ? RX_FRAMED_IP_ADDRESS : RX_FRAMED_IPV6_PREFIX);

	/* RFC 3162 2.3: a reserved octet, and the prefix's length. */
	if(bytes.len != 4)
		text_add(out, SPAN("\0\x80"));
	text_add(out, bytes);
	avp_end(out, begun);
}

static void write_features(text_t *out)
{
	size_t begun = avp_begin(out, RX_SUPPORTED_FEATURES);

	avp_add_number(out, RX_VENDOR_ID, VENDOR_3GPP);
	avp_add_number(out, RX_FEATURE_LIST_ID, 1);
	avp_add_number(out, RX_FEATURE_LIST,
			FEATURE_REL8 | FEATURE_REL9 | FEATURE_REL10 | FEATURE_NETLOC);
	avp_end(out, begun);
}

static void write_questions(text_t *out, const rx_subject_t *subject)
{
	write_features(out);
	avp_add_number(out, RX_SPECIFIC_ACTION, SPECIFIC_ACTION_BEARER_RELEASED);
	avp_add_number(out, RX_SPECIFIC_ACTION, SPECIFIC_ACTION_ALLOCATION_FAILED);
	if(subject->wants_location) {
		avp_add_number(out, RX_SPECIFIC_ACTION, SPECIFIC_ACTION_ACCESS_REPORT);
		avp_add_number(out, RX_REQUIRED_ACCESS_INFO, ACCESS_INFO_USER_LOCATION);
	}
	if(subject->wants_identities)
		avp_add_number(out, RX_AF_REQUESTED_DATA, REQUESTED_EPC_IDENTITIES);
}

void rx_write_aar(text_t *out, rx_destination_t to, const rx_subject_t *subject,
		const bearer_t *bearer, unsigned priority, bool is_initial)
{
	span_t service = span_of(subject->urn.text);

	span_eat(&service, "urn:service:");
	write_destination(out, to);
	avp_add(out, RX_AF_APPLICATION_IDENTIFIER, SPAN("IMS Services"));
	bearer_write(out, bearer, &subject->phone);
	if(subject->icid[0])
		avp_add(out, RX_AF_CHARGING_IDENTIFIER, span_of(subject->icid));
	avp_add_number(out, RX_RESERVATION_PRIORITY, priority);
	write_address(out, &subject->phone);
	avp_add(out, RX_SERVICE_URN, service);
	avp_add_number(out, RX_REQUEST_TYPE, !is_initial);
	if(is_initial)
		write_questions(out, subject);
}

void rx_write_str(text_t *out, rx_destination_t to)
{
	write_destination(out, to);
	avp_add_number(out, RX_TERMINATION_CAUSE, TERMINATION_LOGOUT);
}
