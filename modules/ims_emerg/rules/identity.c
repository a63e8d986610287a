/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "identity.h"

#include "../sip/field.h"
#include "../sip/uri.h"
#include "home_network.h"

static bool next_uri(span_t *list, span_t *uri)
{
	while(field_next(list, ',', uri)) {
		*uri = field_uri(*uri, NULL);
		if(uri_is_clean(*uri))
			return true;
	}
	return false;
}

span_t identity_match(span_t registered, span_t wanted)
{
	span_t candidate, identity;

	while(next_uri(&wanted, &candidate))
		for(span_t rest = registered; next_uri(&rest, &identity);)
			if(uri_same_address(identity, candidate))
				return identity;
	return SPAN_NONE;
}

static span_t first_of_kind(span_t list, bool tel)
{
	span_t uri;

	while(next_uri(&list, &uri))
		if(span_starts(uri, "tel:") == tel)
			return uri;
	return SPAN_NONE;
}

void identity_write_asserted(text_t *out, span_t registered, span_t preferred)
{
	span_t first = identity_match(registered, preferred), rest = registered,
		   second;

	if(!first.len && !next_uri(&rest, &first))
		return;
	second = first_of_kind(registered, !span_starts(first, "tel:"));
	text_printf(out, "<%.*s>", SPAN_FMT(first));
	if(second.len)
		text_printf(out, ", <%.*s>", SPAN_FMT(second));
}

bool identity_read_imei(span_t contact, char imei[IDENTITY_IMEI_MAX])
{
	text_t digits = text_on(imei, IDENTITY_IMEI_MAX);
	span_t params, instance, type_code, serial;

	field_uri(contact, &params);
	if(!field_param(params, "+sip.instance", &instance)
			|| !span_eat(&instance, "<urn:gsma:imei:"))
		return false;
	type_code = span_cut(&instance, "-");
	serial = span_cut(&instance, "-");
	if(type_code.len != 8 || serial.len != 6 || !span_is_digits(type_code)
			|| !span_is_digits(serial))
		return false;
	text_add(&digits, type_code);
	text_add(&digits, serial);
	return true;
}

bool identity_write_from_imei(text_t *out, span_t contact, span_t context)
{
	char imei[IDENTITY_IMEI_MAX];

	if(!identity_read_imei(contact, imei))
		return false;
	text_printf(out, "<tel:911%s%s%.*s>", imei + 7,
			context.len ? ";phone-context=" : "", SPAN_FMT(context));
	return !out->overflow;
}

void identity_write_of_subscriber(text_t *out, span_t imsi, span_t msisdn)
{
	if(msisdn.len)
		text_printf(
				out, "<tel:+%.*s>%s", SPAN_FMT(msisdn), imsi.len ? ", " : "");
	if(!imsi.len)
		return;
	text_put(out, "<");
	home_network_write_identity(out, imsi);
	text_put(out, ">");
}

void identity_write_associated(text_t *out, span_t imsi, span_t msisdn)
{
	if(!msisdn.len) {
		identity_write_of_subscriber(out, imsi, SPAN_NONE);
		return;
	}
	text_put(out, "<");
	home_network_write_number(out, imsi, msisdn);
	text_put(out, ">, ");
	identity_write_of_subscriber(out, SPAN_NONE, msisdn);
}

span_t identity_callback_number(span_t identities, char number[DIAL_NUMBER_MAX])
{
	char other[DIAL_NUMBER_MAX];
	span_t identity;
	uri_t uri;

	number[0] = '\0';
	while(field_next(&identities, ',', &identity)) {
		span_t text = field_uri(identity, NULL);
		if(uri_parse(text, &uri) && dial_parse_number(text, other)
				&& (uri.scheme == URI_TEL
						|| (!number[0]
								&& (other[0] == '+'
										|| span_holds(text, ";user=phone"))))) {
			memcpy(number, other, sizeof(other));
			if(uri.scheme == URI_TEL)
				break;
		}
	}
	return span_of(number);
}
