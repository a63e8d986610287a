/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "forward.h"

#include "../base/params.h"
#include "../base/stats.h"
#include "../routing/call.h"
#include "../routing/next_hop.h"
#include "../state/route_set.h"
#include "caller.h"
#include "dialogs.h"
#include "media.h"
#include "pool.h"
#include "psap_callback.h"
#include "trust_boundary.h"

/* The E-CSCF gives up on a ringing PSAP first, and then needs time for the
 * next. */
#define RING_MARGIN 30000

static void edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	token_t token = {.flow = flow_of(request),
			.next = call->delivery->address,
			.flags = TOKEN_EMERGENCY};
	char buffer[2 * URI_MAX + 16];
	text_t text = TEXT_ON(buffer);

	if(to->ibcf.len)
		uri_add_route(&text, to->ibcf);
	uri_add_route(&text, to->uri);
	message_set(request, "Route", text_span(&text));
	message_set(request, "Priority", SPAN("emergency"));
	message_add(
			request, "Resource-Priority", span_of(params.resource_priority));
	text = TEXT_ON(buffer);
	text_printf(&text, "icid-value=%s", call->icid);
	message_add(request, "P-Charging-Vector", text_span(&text));
	span_copy(target_next_hop(to), token.hop, sizeof(token.hop));
	route_set_record(request, &token);
}

static void on_response(call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	if(dialogs_is_forged(t->uas.request, response, &call->delivery->address))
		return;
	dialogs_learn(t->uas.request, response);
	route_set_seal(t->uas.request, response);
}

static void on_final(call_t *call, sip_msg_t *request)
{
	if(call->status < 300)
		return;
	dialogs_forget_early(request);
	media_note_failure(call->role_state, request);
}

static const role_t role = {.state_size = sizeof(media_state_t),
		.edit_branch = edit_request,
		.on_response = on_response,
		.on_final = on_final};

/* What is the same for every E-CSCF, and so is done once. */
static bool begin(call_t *call, sip_msg_t *msg)
{
	if(!trust_boundary_from_phone(msg) || !caller_assert_identity(msg)
			|| !call_set_role(call, &role))
		return false;
	call_make_icid(call);
	psap_callback_note_caller(msg);
	return true;
}

static bool forward_to(sip_msg_t *msg, target_text_t to)
{
	call_t *call = call_open(msg);
	hop_t *hop;
	uri_t uri;

	if(!call || !(hop = call_add_hop(call, NULL, &to)))
		return false;
	if(!uri_is_routable(to.uri, &uri)
			|| (to.ibcf.len && !uri_is_routable(to.ibcf, &uri))) {
		LM_ERR("E-CSCF \"%s\" or its ibcf \"%s\" is not a SIP URI\n",
				PRINTABLE(to.uri), PRINTABLE(to.ibcf));
		return false;
	}
	if(!call->current && !begin(call, msg))
		return false;
	stats_count(call->current ? STAT_ecscf_failovers : STAT_forwarded);
	/* Only an INVITE is answered with 100. Until its PSAP answers another
	 * request, a live E-CSCF is silent too. */
	call_start_hop(call, msg, hop,
			msg->REQ_METHOD == METHOD_INVITE ? params.hop_timeout
											 : 3 * params.hop_timeout,
			params.setup_timeout, params.ring_timeout + RING_MARGIN);
	return message_set_target(
			msg, span_of(call->emergency.urn.text), target_next_hop(&hop->to));
}

bool pcscf_forward(sip_msg_t *msg, span_t attributes)
{
	return forward_to(msg, pool_target(span_of_str(msg->dst_uri), attributes));
}

/* Those that answer our own probes first. */
bool pcscf_forward_to_down(sip_msg_t *msg, span_t set)
{
	const call_t *call = call_open(msg);
	const pool_entry_t *entries;
	size_t count = call ? pool_list(set, &entries) : 0;

	for(int takes_dead = 0; takes_dead < 2; takes_dead++)
		for(size_t i = 0; i < count; i++)
			if(!call_has_hop(call, entries[i].to.uri)
					&& (takes_dead
							|| !next_hop_state(target_next_hop(&entries[i].to))
										.is_dead)
					&& forward_to(msg, entries[i].to))
				return true;
	return false;
}

bool pcscf_follow_media(sip_msg_t *msg)
{
	const call_t *call = call_current();

	if(message_tag(msg, "To").len)
		return media_follow_dialog(msg);
	return call && call->role == &role
		   && media_follow_call(call->role_state, msg);
}
