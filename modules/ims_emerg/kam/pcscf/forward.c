/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "forward.h"

#include "../../sip/field.h"
#include "../call/blame.h"
#include "../call/call_open.h"
#include "../call/detection.h"
#include "../hops/next_hop.h"
#include "../policy/pcrf.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../state/route_set.h"
#include "caller.h"
#include "dialogs.h"
#include "media.h"
#include "pool.h"
#include "psap_callback.h"
#include "registrations.h"
#include "trust_boundary.h"

/* The E-CSCF gives up on a ringing PSAP first, and then needs time for the
 * next. */
#define RING_MARGIN 30000
/* The milliseconds that are kept for the last E-CSCF. */
#define LAST_TURN 1200

static void edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	token_t token = {.flow = flow_of(request),
			.next = call->delivery->address,
			.flags = TOKEN_EMERGENCY};
	char buffer[2 * URI_MAX + 16];
	text_t text = TEXT_ON(buffer);

	target_write_routes(&text, to);
	message_set(
			request, "Route", to->routes.len ? to->routes : text_span(&text));
	message_set(request, "Priority", SPAN("emergency"));
	message_add(
			request, "Resource-Priority", span_of(params.resource_priority));
	text = TEXT_ON(buffer);
	text_printf(&text, "icid-value=%s", call->icid);
	if(to->routes.len && *params.ioi)
		text_printf(&text, ";orig-ioi=%s", params.ioi);
	message_add(request, "P-Charging-Vector", text_span(&text));
	deadline_tell(request, call->current);
	pcrf_edit_request(request);
	span_copy(target_next_hop(to), token.hop, sizeof(token.hop));
	route_set_record(request, &token, NULL);
}

static void on_response(call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	if(dialogs_is_forged(request, response, &call->delivery->address)) {
		CALL_DBG(request,
				"a response from the phone's own host makes no dialog");
		return;
	}
	/* A copy of the 2xx may come after the BYE. */
	if(!call->status)
		dialogs_learn(request, response);
	route_set_seal(request, response, NULL);
}

static void on_final(call_t *call, sip_msg_t *request)
{
	if(call->status < 300)
		return;
	dialogs_forget_early(request);
	media_note_failure(call->role_state, request);
}

/* The script sees to an E-CSCF that is mute. */
static void on_attempt_failure(
		call_t *call, const attempt_t *attempt, sip_msg_t *request)
{
	blame_t blame = blame_failure(call, attempt, request);

	if(blame != BLAME_REFUSES && blame != BLAME_STALLS)
		return;
	CALL_DBG(request, "%s now comes last", PRINTABLE(attempt->to.uri));
	endpoint_note(&call->delivery->address, ENDPOINT_FAILS_CALLS);
	pool_put_last(attempt->to.uri);
}

static const role_t role = {.repeats_answer = true,
		.state_size = sizeof(media_state_t),
		.edit_branch = edit_request,
		.on_response = on_response,
		.on_attempt_failure = on_attempt_failure,
		.on_final = on_final};

/* dispatcher passes over these with no word of the call. */
static void log_inactive_ecscfs(sip_msg_t *msg)
{
	const pool_entry_t *entries;
	size_t count = pool_list(span_of(params.ecscf_set), &entries);

	for(size_t i = 0; i < count; i++)
		if(entries[i].is_inactive)
			CALL_DBG(msg, "%s is marked inactive, and so comes last",
					PRINTABLE(entries[i].to.uri));
}

/* What is the same for every E-CSCF, and so is done once. tm keeps only the
 * edits from before the first branch or suspension. */
static call_t *take_call(sip_msg_t *msg)
{
	call_t *call = call_open(msg);

	if(!call || call->role == &role)
		return call;
	if(!trust_boundary_from_phone(msg) || !caller_assert_identity(msg)
			|| !call_set_role(call, &role))
		return NULL;
	CALL_DBG(msg, "the caller has %s normal and %s emergency registration",
			caller_of(msg)->normal ? "a" : "no",
			caller_of(msg)->emergency ? "an" : "no");
	call_make_icid(call);
	psap_callback_note_caller(msg);
	return call;
}

/* A script that chooses E-CSCFs by itself is taken to have two. */
static ways_t ways_after(const call_t *call)
{
	size_t all = pool_size() ? pool_size() : 2, tried = 0;

	/* One by way of the S-CSCF is an attempt beside those. */
	for(const attempt_t *each = call->attempts; each; each = each->next)
		tried += !each->to.routes.len;
	return (ways_t){.count = all > tried ? all - tried : 0,
			.last_turn = LAST_TURN,
			.usual_progress = USUAL_SETUP_TIMEOUT};
}

static bool forward_to(sip_msg_t *msg, target_text_t to)
{
	patience_t patience = {params.hop_timeout, params.setup_timeout,
			params.ring_timeout + RING_MARGIN};
	call_t *call = take_call(msg);
	attempt_t *attempt;
	bool is_first;
	uri_t uri;

	if(!call || !(attempt = call_add_attempt(call, NULL, &to)))
		return false;
	if(!uri_is_routable(to.uri, &uri)
			|| (to.ibcf.len && !uri_is_routable(to.ibcf, &uri))) {
		LM_ERR("E-CSCF \"%s\" or its ibcf \"%s\" is not a SIP URI\n",
				PRINTABLE(to.uri), PRINTABLE(to.ibcf));
		return false;
	}
	/* Only an INVITE is answered with 100. Until its PSAP answers another
	 * request, a live E-CSCF is silent too. */
	if(msg->REQ_METHOD != METHOD_INVITE)
		patience.silence *= 3;
	is_first = !call->current || call_is_in_lookup(call);
	if(!call_start_attempt(call, msg, attempt, patience, ways_after(call)))
		return false;
	stats_count(is_first ? STAT_forwarded : STAT_ecscf_failovers);
	return message_set_target(msg, span_of(call->emergency.urn.text),
			target_next_hop(&attempt->to));
}

bool pcscf_forward(sip_msg_t *msg, span_t attributes)
{
	if(is_printable(L_DBG))
		log_inactive_ecscfs(msg);
	return forward_to(msg, pool_target(span_of_str(msg->dst_uri), attributes));
}

static bool is_visitor(const caller_t *caller)
{
	if(!caller->home.mcc || !params.home.count)
		return false;
	return !plmn_list_has(&params.home, caller->home);
}

/* TS 24.229 5.2.10.3 step 1A. The next hop is the S-CSCF, so the E-CSCF can
 * still be tried by itself. */
bool pcscf_forward_by_scscf(sip_msg_t *msg, span_t attributes)
{
	const caller_t *caller = caller_of(msg);
	target_text_t ecscf = pool_target(span_of_str(msg->dst_uri), attributes);
	span_t service_route = span_of(caller->service_route), rest = service_route,
		   first;
	char buffer[5 * URI_MAX];
	text_t routes = TEXT_ON(buffer);

	if(!field_next(&rest, ',', &first)) {
		CALL_DBG(msg, "not by the S-CSCF, as the caller has no Service-Route");
		return false;
	}
	first = field_uri(first, NULL);
	if(next_hop_state(first).is_avoided) {
		CALL_DBG(msg, "not by the S-CSCF, as that is down");
		return false;
	}
	if(detection_is_roaming(msg) || is_visitor(caller)) {
		CALL_DBG(msg, "not by the S-CSCF, as the caller is roaming");
		return false;
	}
	text_add(&routes, service_route);
	target_write_routes(&routes, &ecscf);
	return forward_to(
			msg, (target_text_t){.uri = first, .routes = text_span(&routes)});
}

/* Those that answer our own probes first. */
bool pcscf_forward_to_down(sip_msg_t *msg, span_t set)
{
	const call_t *call = call_open(msg);
	const pool_entry_t *entries;
	size_t count = call ? pool_list(set, &entries) : 0;

	for(int takes_dead = 0; takes_dead < 2; takes_dead++)
		for(size_t i = 0; i < count; i++)
			if(!call_has_attempt(call, entries[i].to.uri)
					&& (takes_dead
							|| !next_hop_state(target_next_hop(&entries[i].to))
										.is_dead)
					&& forward_to(msg, entries[i].to))
				return true;
	return false;
}

bool pcscf_follow_media(sip_msg_t *msg)
{
	const call_t *call;

	if(message_tag(msg, "To").len)
		return media_follow_dialog(msg);
	return (call = take_call(msg)) && media_follow_call(call->role_state, msg);
}

bool pcscf_ask_pcrf(sip_msg_t *msg, span_t route)
{
	const caller_t *caller;
	call_t *call;

	if(registrations_is_for_emergency(msg))
		return pcrf_ask(msg, NULL, true, route);
	call = take_call(msg);
	if(!call)
		return false;
	caller = caller_of(msg);
	return pcrf_ask(msg, call, !caller->normal && !caller->emergency, route);
}
