/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "phone.h"

#include "../../body/pidf.h"
#include "../../body/pidf_write.h"
#include "../../rules/body_filter.h"
#include "../call/call_location.h"
#include "../message/flow.h"
#include "../state/live_tables.h"
#include "../state/signing.h"

void phone_write_instance(text_t *out, span_t one, span_t other)
{
	char buffer[64];
	text_t hex = TEXT_ON(buffer);

	signing_write_digest(&hex, one, other);
	signing_write_digest(&hex, text_span(&hex), SPAN_NONE);
	text_printf(out, "urn:uuid:%.8s-%.4s-4%.3s-8%.3s-%.12s", buffer, buffer + 8,
			buffer + 12, buffer + 15, buffer + 18);
}

const phone_t *phone_of(sip_msg_t *request)
{
	static phone_t phone;
	subnet_t address = message_source(request);
	live_tables_t live = live_acquire();
	char buffer[256];
	span_t user = SPAN_NONE;
	uri_t from;

	if(uri_parse(field_uri(message_header(request, "From"), NULL), &from))
		user = span_unescape(
				span_cut(&from.user, ";:"), buffer, sizeof(buffer));
	phones_find(live.tables, user, address, &phone);
	live_release(live);
	if(call_location_given())
		phone.location = call_location_given()->location;
	if(!phone.equipment[0]) {
		text_t equipment = TEXT_ON(phone.equipment);
		phone_write_instance(&equipment, user,
				(span_t){(const char *)address.bytes, sizeof(address.bytes)});
	}
	return &phone;
}

void phone_write_contact(text_t *out, sip_msg_t *request, const phone_t *phone)
{
	static const char *const replaced[] = {
			"+sip.instance", "pub-gruu", "temp-gruu", NULL};
	span_t header_params,
			uri = field_uri(message_header(request, "Contact"), &header_params);
	flow_t flow = flow_of(request);
	uri_t parts;

	text_put(out, "<");
	if(uri_is_clean(uri) && uri_parse(uri, &parts)
			&& !field_param(parts.params, "gr", NULL))
		text_add(out, uri);
	else
		flow_write_uri(out, &flow);
	text_printf(out, ">;+sip.instance=\"<%s>\";", phone->equipment);
	field_copy_without(out, header_params, replaced);
	if(out->len && out->s[out->len - 1] == ';')
		out->s[--out->len] = '\0';
}

bool phone_write_location(const phone_t *phone, sip_msg_t *request,
		text_t *geolocation, part_t *part)
{
	static char xml_buffer[PIDF_WRITE_MAX], id_buffer[64];
	text_t xml = TEXT_ON(xml_buffer), id = TEXT_ON(id_buffer);

	*part = (part_t){SPAN(PIDF_TYPE), SPAN_NONE, SPAN_NONE, SPAN_NONE,
			SPAN(OPTIONAL_PART_HEADER)};
	if(location_is_known(&phone->location)
			&& pidf_write(&(presence_t){&phone->location, PIDF_ANONYMOUS,
								  "Manual", time(NULL), false, NULL},
					&xml)) {
		signing_write_digest(&id, message_call_id(request), SPAN_NONE);
		text_put(&id, "@gateway.invalid");
		part->id = text_span(&id);
		part->content = text_span(&xml);
		text_printf(geolocation, "<cid:%s>", id_buffer);
	}
	if(phone->uri[0])
		text_printf(geolocation, "%s<%s>", geolocation->len ? ", " : "",
				phone->uri);
	return geolocation->len > 0;
}
