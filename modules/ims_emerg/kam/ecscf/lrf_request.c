/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_request.h"

#include "../call/call_location.h"
#include "../psap/lrf_event.h"
#include "call_state.h"
#include "egress.h"

void lrf_request_edit(const call_t *call, sip_msg_t *request)
{
	const ecscf_state_t *state = ecscf_state(call);
	char buffer[URI_MAX + 8];
	text_t text = TEXT_ON(buffer);

	uri_add_route(&text, call->current->to.uri);
	message_set(request, "Route", text_span(&text));
	egress_set_charging(request, message_header(request, "P-Charging-Vector"),
			span_of(call->icid));
	message_add(request, "P-Asserted-Identity", span_of(state->made_identity));
	if(call_location_given())
		call_location_attach(request, &call->emergency.urn);
	text = TEXT_ON(buffer);
	if(2 * state->lrfs_to_tell & 1U << state->lrfs_passed)
		lrf_event_write_offer(&text, span_of(call->icid));
	message_set(request, LRF_HEADER, text_span(&text));
	message_set(request, LRF_TRY_HEADER,
			text.len ? span_of(state->lrf_try) : SPAN_NONE);
}
