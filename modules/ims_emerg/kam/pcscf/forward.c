/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "forward.h"

#include "../call.h"
#include "../params.h"
#include "../stats.h"
#include "../token.h"

/* The E-CSCF gives up on a ringing PSAP first, and then needs time for the
 * next. */
#define RING_MARGIN 30000

static span_t next_hop(const target_text_t *to)
{
	return to->ibcf.len ? to->ibcf : to->uri;
}

static void edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	token_t token = {.flow = flow_of(request), .flags = TOKEN_EMERGENCY};
	char buffer[2 * URI_MAX + 16];
	text_t text = TEXT_ON(buffer);

	if(to->ibcf.len)
		uri_add_route(&text, to->ibcf);
	uri_add_route(&text, to->uri);
	message_set(request, "Route", text_span(&text));
	message_set(request, "Priority", SPAN("emergency"));
	text = TEXT_ON(buffer);
	text_printf(&text, "icid-value=%s", call->icid);
	message_set(request, "P-Charging-Vector", text_span(&text));
	span_copy(next_hop(to), token.hop, sizeof(token.hop));
	token_record_route(request, &token);
}

bool pcscf_forward(sip_msg_t *msg, span_t attributes)
{
	target_text_t to = {.uri = span_of_str(msg->dst_uri)};
	call_t *call = call_open(msg);
	hop_t *hop;
	uri_t uri;

	if(!call)
		return false;
	field_param(attributes, "ibcf", &to.ibcf);
	if(to.ibcf.len)
		to.ibcf =
				span_starts(to.ibcf, "<") ? field_uri(to.ibcf, NULL) : to.ibcf;
	if(!(hop = call_add_hop(call, NULL, &to)))
		return false;
	if(!uri_is_routable(to.uri, &uri)
			|| (to.ibcf.len && !uri_is_routable(to.ibcf, &uri))) {
		LM_ERR("E-CSCF \"%s\" or its ibcf \"%s\" is not a SIP URI\n",
				PRINTABLE(to.uri), PRINTABLE(to.ibcf));
		return false;
	}
	stats_count(call->current ? STAT_ecscf_failovers : STAT_forwarded);
	if(!call->icid[0])
		call_make_icid(call);
	call->edit_branch = edit_request;
	call_start_hop(call, msg, hop, params.hop_timeout, params.setup_timeout,
			params.ring_timeout + RING_MARGIN);
	return message_set_target(
			msg, span_of(call->emergency.urn.text), next_hop(&hop->to));
}
