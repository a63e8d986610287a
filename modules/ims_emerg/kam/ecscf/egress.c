/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "egress.h"

#include "../../rules/identity.h"
#include "../../sip/charging.h"
#include "../base/body_parts.h"
#include "../base/params.h"
#include "../state/route_set.h"
#include "call_state.h"

static bool is_in_pstn(const target_text_t *to)
{
	return span_starts(to->uri, "tel:");
}

bool egress_set_target(const call_t *call, sip_msg_t *msg)
{
	const target_text_t *to = &call->current->to;

	return message_set_target(msg,
			is_in_pstn(to) ? to->uri : span_of(call->emergency.urn.text),
			target_next_hop(to));
}

void egress_set_charging(sip_msg_t *msg, span_t vector, span_t icid)
{
	static char buffer[MESSAGE_MAX];
	text_t outgoing = TEXT_ON(buffer);

	charging_write_outgoing(&outgoing, vector, icid, span_of(params.ioi));
	message_set(msg, "P-Charging-Vector", text_span(&outgoing));
}

void egress_filter(sip_msg_t *msg, unsigned flags)
{
	static const char *const personal[] = {"P-Asserted-Identity",
			"P-Preferred-Identity", "Geolocation", "Geolocation-Routing",
			"P-Access-Network-Info", "Cellular-Network-Info"};

	body_remove_3gpp(msg);
	if(flags & TOKEN_HOP_IS_PSAP) {
		message_remove(msg, "P-Charging-Vector");
		message_remove(msg, "P-Charging-Function-Addresses");
	}
	if(!(flags & TOKEN_WITHHELD))
		return;
	for(size_t i = 0; i < COUNT_OF(personal); i++)
		message_remove(msg, personal[i]);
	body_remove_location(msg);
}

/* TS 24.229 5.11.2 step 7. */
static void add_references(const call_t *call, sip_msg_t *request)
{
	static char buffers[2][MESSAGE_MAX];
	const target_text_t *to = &call->current->to;
	text_t asserted = TEXT_ON(buffers[0]), identity = TEXT_ON(buffers[1]);

	if(to->reference.len) {
		identity_write_with_reference(&identity, to->reference,
				message_header_list(request, "P-Asserted-Identity", &asserted));
		message_set(request, "P-Asserted-Identity", text_span(&identity));
	} else {
		message_add(request, "P-Asserted-Identity",
				span_of(ecscf_state(call)->made_identity));
	}
	message_add(request, "Geolocation", to->geolocation);
	if(to->geolocation.len && !message_header(request, "Geolocation").len)
		message_set(request, "Geolocation-Routing", SPAN("yes"));
}

void egress_edit_lrf_request(const call_t *call, sip_msg_t *request)
{
	char buffer[URI_MAX + 8];
	text_t route = TEXT_ON(buffer);

	uri_add_route(&route, call->current->to.uri);
	message_set(request, "Route", text_span(&route));
}

void egress_edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	bool to_psap = !to->ibcf.len && !is_in_pstn(to);
	token_t token = {.flow = flow_of(request),
			.next = call->delivery->address,
			.end = route_set_caller_end(request),
			.flags = TOKEN_EMERGENCY | (to_psap ? TOKEN_HOP_IS_PSAP : 0)
					 | (ecscf_state(call)->withheld ? TOKEN_WITHHELD : 0)};
	char buffer[2 * URI_MAX + 16];
	text_t routes = TEXT_ON(buffer);

	if(to->ibcf.len)
		uri_add_route(&routes, to->ibcf);
	uri_add_route(&routes, target_last_route(to));
	message_set(request, "Route", text_span(&routes));
	egress_filter(request, token.flags);
	if(!to_psap)
		egress_set_charging(request,
				message_header(request, "P-Charging-Vector"),
				span_of(call->icid));
	if(!ecscf_state(call)->withheld)
		add_references(call, request);
	route_set_note_previous_hop(&token, request);
	route_set_record(request, &token);
}
