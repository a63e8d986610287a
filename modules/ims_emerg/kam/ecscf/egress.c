/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "egress.h"

#include "../../sip/charging.h"
#include "../params.h"
#include "../token.h"

static bool is_in_pstn(const target_text_t *to)
{
	return span_starts(to->uri, "tel:");
}

/* The PSAP itself, or the BGCF that breaks out to it. */
static span_t last_route(const target_text_t *to)
{
	return is_in_pstn(to) ? to->bgcf : to->uri;
}

bool egress_set_target(const call_t *call, sip_msg_t *msg)
{
	const target_text_t *to = &call->current->to;

	return message_set_target(msg,
			is_in_pstn(to) ? to->uri : span_of(call->emergency.urn.text),
			to->ibcf.len ? to->ibcf : last_route(to));
}

static void write_charging(const call_t *call, sip_msg_t *request, bool to_psap)
{
	static char buffer[MESSAGE_MAX];
	text_t vector = TEXT_ON(buffer);

	if(to_psap)
		message_remove(request, "P-Charging-Function-Addresses");
	else
		charging_write_outgoing(&vector,
				message_header(request, "P-Charging-Vector"),
				span_of(call->icid), span_of(params.ioi));
	message_set(request, "P-Charging-Vector", text_span(&vector));
}

void egress_edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	bool to_psap = !to->ibcf.len && !is_in_pstn(to);
	token_t token = {.flow = flow_of(request),
			.flags = TOKEN_EMERGENCY | (to_psap ? TOKEN_HOP_IS_PSAP : 0)};
	char buffer[2 * URI_MAX + 16];
	text_t routes = TEXT_ON(buffer);

	if(to->ibcf.len)
		uri_add_route(&routes, to->ibcf);
	uri_add_route(&routes, last_route(to));
	message_set(request, "Route", text_span(&routes));
	write_charging(call, request, to_psap);
	token_record_route(request, &token);
}
