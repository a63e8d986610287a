/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "in_dialog.h"

#include "../runtime/params.h"
#include "egress.h"

#include "../call/session_timer.h"
#include "../hops/next_hop.h"
#include "../runtime/clock.h"
#include "../state/route_set.h"
#include "release.h"
#include "responses.h"
#include "sessions.h"

/* TS 24.229 5.11.2: what was saved may be put back, but not into an ACK. */
static void restore_charging(sip_msg_t *msg, span_t key)
{
	json_t *record = params.restore_charging && msg->REQ_METHOD != METHOD_ACK
							 ? store_get(STORE_CALLS, key)
							 : NULL;
	span_t vector = message_header(msg, "P-Charging-Vector"),
		   icid = record_text(record, "icid");

	if(vector.len || icid.len)
		egress_set_charging(msg,
				vector.len ? vector : record_text(record, "charging_vector"),
				icid);
	if(!message_header(msg, "P-Charging-Function-Addresses").len)
		message_add(msg, "P-Charging-Function-Addresses",
				record_text(record, "charging_addresses"));
	json_decref(record);
}

static bool ends_or_acknowledges(const sip_msg_t *request)
{
	return request->REQ_METHOD & (METHOD_BYE | METHOD_ACK);
}

static void note_psap_target(sip_msg_t *msg, const char *caller)
{
	uint64_t target = route_set_contact_digest(msg);

	if(target)
		open_calls_set_target(
				message_call_id(msg), message_tag(msg, caller), target);
}

static void edit_psap_response(sip_msg_t *request, sip_msg_t *response)
{
	responses_edit_for_caller(request, response, SPAN_NONE);
	if(!message_refreshes_target(request))
		return;
	session_timer_limit(request, response);
	if(response->REPLY_STATUS / 100 == 2)
		note_psap_target(response, "From");
}

static void edit_caller_response(sip_msg_t *request, sip_msg_t *response)
{
	span_t call_id = message_call_id(request);
	token_t token;

	if(token_read(token_in_route(request), call_id, message_tag(request, "To"),
			   &token)) {
		egress_filter(response, token.flags);
		if(!(token.flags & TOKEN_HOP_IS_PSAP))
			responses_rewrite_charging(request, response);
	}
	session_timer_limit(request, response);
}

typedef enum
{
	REFUSE,
	AS_ASKED,
	TO_NEIGHBOUR
} way_t;

static const char *const way_names[] = {[REFUSE] = "is refused",
		[AS_ASKED] = "goes where it asks",
		[TO_NEIGHBOUR] = "goes to the dialog's next hop"};

/* With nothing to say where the dialog's far end is. */
static way_t way_by_tables(sip_msg_t *msg)
{
	span_t next_hop;

	route_set_asked_end(msg, &next_hop);
	return ends_or_acknowledges(msg) || next_hop_is_kept(next_hop) ? AS_ASKED
																   : REFUSE;
}

static way_t way_to_psap(sip_msg_t *msg, const token_t *token, span_t key)
{
	dialog_end_t asked = route_set_asked_end(msg, &(span_t){0});

	if(!message_is_trusted(msg))
		return REFUSE;
	if(!token->knows_end)
		return key.len && store_has(STORE_CALLS, key) ? AS_ASKED
													  : way_by_tables(msg);
	if((token->flags & TOKEN_FOR_CALLER) && asked.routes == token->end.routes
			&& (asked.target == token->end.target
					|| asked.target
							   == open_calls_target(message_call_id(msg),
									   message_tag(msg, "From"))))
		return AS_ASKED;
	/* A BGCF or IBCF would take a new INVITE anywhere. */
	return token->next.port
						   && ((token->flags & TOKEN_HOP_IS_PSAP)
								   || ends_or_acknowledges(msg))
				   ? TO_NEIGHBOUR
				   : REFUSE;
}

/* A PSAP need not be trusted, so from outside there is one way only. */
static way_t way_to_caller(sip_msg_t *msg, const token_t *token)
{
	dialog_end_t asked = route_set_asked_end(msg, &(span_t){0});

	if(token->flags & TOKEN_FOR_CALLER)
		return REFUSE;
	return message_is_trusted(msg) && token->knows_end
						   && asked.routes == token->end.routes
						   && asked.target == token->end.target
				   ? AS_ASKED
				   : TO_NEIGHBOUR;
}

/* The dialog module may have lost the call, in a restart or at a step of the
 * wall clock, while its record was kept. */
static bool may_lack_dialog(const token_t *token)
{
	return !token->is_from_this_run || clock_steps() > 0;
}

static bool is_ringing(sip_msg_t *msg, bool from_caller)
{
	transaction_id_t unused;

	return open_calls_find_ringing(message_call_id(msg),
			message_tag(msg, from_caller ? "From" : "To"), &unused);
}

/* The dialog module ignores a BYE while the call rings. If a 2xx has crossed
 * that BYE, both ends are gone and no other need come. */
static void on_early_bye_answer(
		tm_cell_t *t, int type, struct tmcb_params *event)
{
	sip_msg_t *bye = transaction_request(t);

	if(event->code / 100 == 2)
		release_if_answered_by(message_call_id(bye), message_tag(bye, "To"));
}

static void note_bye(
		sip_msg_t *msg, const token_t *token, bool from_caller, span_t key)
{
	if(!is_ringing(msg, from_caller)) {
		if(may_lack_dialog(token))
			sessions_end(key);
	} else if(from_caller) {
		tm_api.register_tmcb(msg, NULL, TMCB_RESPONSE_READY,
				on_early_bye_answer, NULL, NULL);
	}
}

static bool prepare(
		sip_msg_t *msg, const token_t *token, bool from_caller, span_t key)
{
	sessions_note_request(key, msg, from_caller);
	if(from_caller)
		egress_filter(msg, token->flags);
	if(from_caller && !(token->flags & TOKEN_HOP_IS_PSAP))
		restore_charging(msg, key);
	if(!from_caller)
		responses_conceal_psap(msg);
	if(!from_caller && !message_is_trusted(msg))
		message_remove(msg, "P-Charging-Vector");
	if(!from_caller && message_refreshes_target(msg))
		note_psap_target(msg, "To");
	if(msg->REQ_METHOD == METHOD_BYE)
		note_bye(msg, token, from_caller, key);
	return transaction_edit_responses(
			msg, from_caller ? edit_psap_response : edit_caller_response);
}

static bool route(
		sip_msg_t *msg, way_t way, span_t neighbour, const flow_t *fallback)
{
	if(way == REFUSE || !route_set_follow(msg))
		return false;
	if(way != AS_ASKED && !message_set_target(msg, SPAN_NONE, neighbour))
		return false;
	delivery_prepare(msg, fallback);
	return true;
}

static bool needs_record(
		const sip_msg_t *msg, const token_t *token, bool from_caller)
{
	if(msg->REQ_METHOD != METHOD_BYE)
		return msg->REQ_METHOD != METHOD_ACK;
	if(may_lack_dialog(token))
		return true;
	return from_caller && !(token->flags & TOKEN_HOP_IS_PSAP);
}

bool in_dialog_route(sip_msg_t *msg)
{
	char key_buffer[CALL_KEY_MAX], next_buffer[URI_MAX];
	text_t next = TEXT_ON(next_buffer);
	span_t key = SPAN_NONE;
	bool from_caller;
	token_t token;
	way_t way;

	/* Our own network can go on even with a token whose key is lost. */
	if(!token_read_dialog(msg, &token, &from_caller))
		return token_in_route(msg).len && message_tag(msg, "To").len
			   && message_is_trusted(msg)
			   && route(msg, way_by_tables(msg), SPAN_NONE, NULL);
	if(needs_record(msg, &token, from_caller))
		key = sessions_key(message_call_id(msg),
				message_tag(msg, from_caller ? "From" : "To"), key_buffer);
	way = from_caller ? way_to_psap(msg, &token, key)
					  : way_to_caller(msg, &token);
	CALL_DBG(msg, "the %s request in its dialog %s",
			from_caller ? "caller's" : "PSAP's", way_names[way]);
	if(way == REFUSE
			|| (token.is_expired
					&& (!token.knows_end || msg->REQ_METHOD != METHOD_BYE))
			|| !prepare(msg, &token, from_caller, key))
		return false;
	if(from_caller && way == TO_NEIGHBOUR)
		flow_write_uri(&next, &token.next);
	/* Last, because a BYE ends the dialog there, and with it the record. */
	return route(msg, way, from_caller ? text_span(&next) : span_of(token.hop),
			from_caller ? &token.next : &token.flow);
}
