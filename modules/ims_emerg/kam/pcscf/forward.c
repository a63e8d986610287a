/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "forward.h"

#include "../base/module_rpc.h"
#include "../base/params.h"
#include "../base/stats.h"
#include "../routing/call.h"
#include "caller.h"
#include "dialogs.h"
#include "psap_callback.h"
#include "trust_boundary.h"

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
	message_add(
			request, "Resource-Priority", span_of(params.resource_priority));
	text = TEXT_ON(buffer);
	text_printf(&text, "icid-value=%s", call->icid);
	message_add(request, "P-Charging-Vector", text_span(&text));
	span_copy(next_hop(to), token.hop, sizeof(token.hop));
	token_record_route(request, &token);
}

static void on_response(call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	dialogs_learn(t->uas.request, response);
}

static void on_final(call_t *call, tm_cell_t *t)
{
	if(call->status >= 300)
		dialogs_forget_early(t->uas.request);
}

static const role_t role = {0, edit_request, on_response, on_final, NULL};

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

static bool forward_to(sip_msg_t *msg, span_t ecscf, span_t attributes)
{
	target_text_t to = {.uri = ecscf, .ibcf = SPAN_NONE};
	call_t *call = call_open(msg);
	hop_t *hop;
	uri_t uri;

	if(field_param(attributes, "ibcf", &to.ibcf) && span_starts(to.ibcf, "<"))
		to.ibcf = field_uri(to.ibcf, NULL);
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
			msg, span_of(call->emergency.urn.text), next_hop(&hop->to));
}

bool pcscf_forward(sip_msg_t *msg, span_t attributes)
{
	return forward_to(msg, span_of_str(msg->dst_uri), attributes);
}

/* Follows the answer of dispatcher.list: a set's ID, then URI, FLAGS and BODY
 * for each entry. */
typedef struct
{
	const call_t *call;
	long wanted_set, set;
	span_t current;
	bool is_chosen; /* the current entry is */
	char uri[URI_MAX], attributes[2 * URI_MAX];
} pool_search_t;

static void find_down_entry(
		const char *name, span_t text, long number, void *context)
{
	pool_search_t *search = context;

	if(strcmp(name, "ID") == 0)
		search->set = number;
	else if(strcmp(name, "URI") == 0)
		search->current = text;
	else if(strcmp(name, "FLAGS") == 0)
		/* "I" is inactive. "D" is disabled by the operator, who means it. */
		search->is_chosen =
				!search->uri[0] && search->set == search->wanted_set
				&& !span_starts(text, "D")
				&& !call_has_hop(search->call, search->current)
				&& span_copy(search->current, search->uri, sizeof(search->uri));
	else if(strcmp(name, "BODY") == 0 && search->is_chosen)
		span_copy(text, search->attributes, sizeof(search->attributes));
}

bool pcscf_forward_to_down(sip_msg_t *msg, span_t set)
{
	const call_t *call = call_open(msg);
	uint64_t wanted;

	if(!call || !span_to_uint(set, 10, &wanted))
		return false;
	/* Each round adds a tried entry, unless memory is out. */
	for(int round = 0; round < MAX_BRANCHES_LIMIT; round++) {
		pool_search_t search = {.call = call, .wanted_set = (long)wanted};
		if(!module_rpc_call(
				   "dispatcher.list", NULL, 0, find_down_entry, &search)
				|| !search.uri[0])
			return false;
		if(forward_to(msg, span_of(search.uri), span_of(search.attributes)))
			return true;
	}
	return false;
}
