/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "request.h"

#include "core/xavp.h"

#include "../../body/pidf.h"
#include "../../sip/geolocation.h"
#include "../call/call_location.h"
#include "../call/detection.h"
#include "../glue/core_settings.h"
#include "../message/body_parts.h"
#include "../message/facts.h"
#include "../message/whole_body.h"
#include "../runtime/params.h"
#include "../state/route_set.h"
#include "dialog.h"
#include "phone.h"
#include "registration.h"

static bool goes_by(const call_t *call, const char *id)
{
	return span_is(call->current->to.id, id);
}

/* What was dialled if our own tables know it. One that only the IMS network
 * knew may mean nothing on the trunk. */
static void write_trunk_uri(text_t *out, const call_t *call)
{
	char number[DIAL_NUMBER_MAX];
	uri_t trunk;

	detection_number(&call->emergency, number);
	if(!uri_parse(call->current->to.uri, &trunk))
		return;
	text_put(out, trunk.scheme == URI_SIPS ? "sips:" : "sip:");
	text_put(out, number[0] == '+' ? "+" : "");
	text_add_escaped(out, span_of(number + (number[0] == '+')));
	text_printf(out, "@%.*s%s%.*s;user=phone", SPAN_FMT(trunk.host),
			trunk.port.len ? ":" : "", SPAN_FMT(trunk.port));
}

bool request_set_target(const call_t *call, sip_msg_t *msg)
{
	char buffer[2 * URI_MAX];
	text_t uri = TEXT_ON(buffer);

	if(goes_by(call, UE_TRUNK))
		write_trunk_uri(&uri, call);
	else if(!goes_by(call, UE_ORDINARY))
		text_put(&uri, call->emergency.urn.text);
	return message_set_target(msg, text_span(&uri), call->current->to.uri);
}

static void ask_for_keep_alives(sip_msg_t *request)
{
	request->msg_flags |= FL_ADD_LOCAL_RPORT;
	core_add_via_parameter(request, "keep");
}

/* A phone that knows where it is knows better than the table. */
static void set_location(sip_msg_t *request, const phone_t *phone)
{
	const location_t *own = facts_location(request, NULL);
	const part_t *own_part = multipart_find(facts_parts(request), PIDF_TYPE);
	bool named = message_header(request, "Geolocation").len;
	char buffer[2 * URI_MAX];
	text_t geolocation = TEXT_ON(buffer);
	part_t part = {.content = SPAN_NONE};

	if((!location_is_usable(own) || call_location_given())
			&& phone_write_location(phone, request, &geolocation, &part)) {
		if(part.content.len)
			body_put(request, &part);
		message_set(request, "Geolocation", text_span(&geolocation));
	} else if(location_is_known(own) && !named && own_part
			  && uri_is_clean(own_part->id)) {
		text_printf(&geolocation, "<cid:%.*s>", SPAN_FMT(own_part->id));
		message_add(request, "Geolocation", text_span(&geolocation));
	} else if(!named
			  || (!location_is_known(own)
					  && !geolocation_has_reference(
							  facts_geolocation(request)))) {
		message_remove(request, "Geolocation");
		message_remove(request, "Geolocation-Routing");
		return;
	}
	if(!part.content.len)
		body_apply_filter(request, NULL, BODY_OPTIONAL_LOCATION);
	message_set(request, "Geolocation-Routing", SPAN("yes"));
}

/* Registered: the public identity, or the phone's tel URI. Else anonymous, with
 * the equipment id. */
static void set_identity(
		sip_msg_t *request, const phone_t *phone, bool registered)
{
	char buffer[2 * URI_MAX], self_buffer[URI_MAX];
	text_t text = TEXT_ON(buffer);
	uri_t self;

	if(registered) {
		text_printf(&text, phone->callback[0] ? "<tel:%s>" : "<%s>",
				phone->callback[0] ? phone->callback : params.identity);
	} else if(uri_parse(message_self_uri(request, self_buffer), &self)) {
		text_put(&text, "<sip:");
		text_add_escaped(&text, span_of(strrchr(phone->equipment, ':') + 1));
		text_printf(&text, "@%.*s>", SPAN_FMT(self.host));
		if(phone->callback[0])
			text_printf(&text, ", <tel:%s>", phone->callback);
	}
	message_set(request, "P-Preferred-Identity", text_span(&text));
	message_set_party(request, "From",
			registered
					? text_span(&text)
					: SPAN("\"Anonymous\" <sip:anonymous@anonymous.invalid>"));
}

static void edit_for_ims(const call_t *call, sip_msg_t *request,
		const phone_t *phone, const registration_state_t *state)
{
	static char buffer[MESSAGE_MAX];
	text_t text = TEXT_ON(buffer);

	/* The registration is with the first P-CSCF alone. */
	set_identity(request, phone,
			goes_by(call, UE_IMS) && (state->normal || state->emergency));
	text_printf(&text, "<%s>", call->emergency.urn.text);
	message_set_party(request, "To", text_span(&text));
	text = TEXT_ON(buffer);
	phone_write_contact(&text, request, phone);
	if(request->REQ_METHOD == METHOD_INVITE)
		message_set(request, "Contact", text_span(&text));
	set_location(request, phone);
	ask_for_keep_alives(request);
}

static void edit_for_trunk(
		const call_t *call, sip_msg_t *request, const phone_t *phone)
{
	char buffer[2 * URI_MAX];
	text_t text = TEXT_ON(buffer);
	uri_t trunk;

	text_put(&text, "<");
	write_trunk_uri(&text, call);
	text_put(&text, ">");
	message_set_party(request, "To", text_span(&text));
	if(!phone->callback[0] || !uri_parse(call->current->to.uri, &trunk))
		return;
	text = TEXT_ON(buffer);
	text_printf(&text, "<sip:%s@%.*s;user=phone>", phone->callback,
			SPAN_FMT(trunk.host));
	message_set_party(request, "From", text_span(&text));
	message_set(request, "P-Asserted-Identity", text_span(&text));
}

void request_edit(call_t *call, sip_msg_t *request)
{
	static registration_state_t state;
	const phone_t *phone = phone_of(request);
	token_t token = {.flow = flow_of(request), .next = call->delivery->address};
	char buffer[4 * URI_MAX];
	text_t routes = TEXT_ON(buffer);

	registration_get_state(&state);
	request->msg_flags &= ~FL_ADD_XAVP_VIA_PARAMS;
	if(goes_by(call, UE_TRUNK))
		edit_for_trunk(call, request, phone);
	else if(!goes_by(call, UE_ORDINARY))
		edit_for_ims(call, request, phone, &state);
	if(!goes_by(call, UE_TRUNK))
		uri_add_route(&routes, call->current->to.uri);
	if(!goes_by(call, UE_TRUNK) && phone->access[0])
		message_set(request, "P-Access-Network-Info", span_of(phone->access));
	if(goes_by(call, UE_ORDINARY) && state.service_route[0])
		text_printf(&routes, ",%s", state.service_route);
	message_set(request, "Route", text_span(&routes));
	route_set_record(request, &token, NULL);
}
