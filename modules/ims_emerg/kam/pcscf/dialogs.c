/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dialogs.h"

#include "../base/params.h"
#include "../state/store.h"
#include "../state/token.h"
#include "trust_boundary.h"

/* The state only goes stale if no BYE comes, so it can well outlast any call.
 */
#define CONFIRMED_SECONDS (7L * 24 * 3600)
#define MAX_LEGS 32

#define ID_MAX 40

/* One record for each INVITE, with a leg for each callee that has answered it.
 */
typedef struct
{
	char key[ID_MAX], leg[ID_MAX];
} dialog_id_t;

/* Hashed with all that went before, so that a key has a fixed length and no
 * stranger's text. */
static dialog_id_t identify(sip_msg_t *msg, bool from_caller)
{
	span_t call_id = message_call_id(msg),
		   caller = message_tag(msg, from_caller ? "From" : "To"),
		   callee = message_tag(msg, from_caller ? "To" : "From");
	dialog_id_t id;
	text_t key = TEXT_ON(id.key), leg = TEXT_ON(id.leg);

	text_put(&key, "d");
	token_write_digest(&key, call_id, caller);
	token_write_digest(&leg, callee, SPAN_NONE);
	return id;
}

typedef void change_f(json_t *legs, const char *leg, void *context);

static void change(const dialog_id_t *id, change_f *apply, void *context)
{
	span_t key = span_of(id->key);
	bool confirmed = false;
	json_t *record, *legs, *leg;
	const char *name;

	store_lock(key);
	if(!(record = store_get(STORE_DIALOGS, key)))
		record = json_pack("{s:{}}", "legs");
	legs = json_object_get(record, "legs");
	apply(legs, id->leg, context);
	json_object_foreach(legs, name, leg) {
		confirmed = confirmed || record_number(leg, "confirmed");
	}
	if(json_object_size(legs))
		store_put(STORE_DIALOGS, key, json_incref(record),
				confirmed ? CONFIRMED_SECONDS
						  : params.ring_timeout / 1000 + 3600);
	else
		store_remove(STORE_DIALOGS, key);
	store_unlock(key);
	json_decref(record);
}

static void set_target(json_t *legs, const char *leg, void *msg)
{
	span_t contact = field_uri(message_header(msg, "Contact"), NULL);

	if(uri_is_clean(contact) && json_object_get(legs, leg))
		record_set_text(json_object_get(legs, leg), "target", contact);
}

static void drop_early_legs(json_t *legs, const char *unused, void *context)
{
	const char *name;
	json_t *leg;
	void *next;

	json_object_foreach_safe(legs, next, name, leg) {
		if(!record_number(leg, "confirmed"))
			json_object_del(legs, name);
	}
}

static void add_leg(json_t *legs, const char *name, void *context)
{
	static char buffer[MESSAGE_MAX];
	sip_msg_t **messages = context, *response = messages[1];
	bool confirms = response->REPLY_STATUS >= 200;
	json_t *leg = json_object_get(legs, name);
	text_t routes = TEXT_ON(buffer);

	if(record_number(leg, "confirmed")
			|| (!leg && !confirms && json_object_size(legs) >= MAX_LEGS))
		return;
	if(!leg && json_object_set_new(legs, name, leg = json_object()) < 0)
		return;
	token_write_routes_beyond(&routes, messages[0], response);
	record_set_text(leg, "routes", text_span(&routes));
	json_object_set_new(leg, "confirmed", json_integer(confirms));
	set_target(legs, name, response);
	if(confirms)
		drop_early_legs(legs, name, NULL);
}

void dialogs_learn(sip_msg_t *request, sip_msg_t *response)
{
	dialog_id_t id;

	if(request->REQ_METHOD != METHOD_INVITE || !message_tag(response, "To").len)
		return;
	id = identify(response, true);
	change(&id, add_leg, (sip_msg_t *[]){request, response});
}

void dialogs_forget_early(sip_msg_t *request)
{
	dialog_id_t id;

	if(request->REQ_METHOD != METHOD_INVITE)
		return;
	id = identify(request, true);
	change(&id, drop_early_legs, NULL);
}

static void drop_leg(json_t *legs, const char *leg, void *context)
{
	json_object_del(legs, leg);
}

static bool refreshes_target(const sip_msg_t *request)
{
	return request->REQ_METHOD & (METHOD_INVITE | METHOD_UPDATE);
}

/* tm may run this twice for one answer, which changes nothing more. */
static void note_outcome(
		tm_cell_t *t, const struct tmcb_params *event, bool from_caller)
{
	sip_msg_t *request = t->uas.request;
	dialog_id_t id = identify(request, from_caller);

	if(event->code < 200 || event->code == 401 || event->code == 407)
		return;
	if(request->REQ_METHOD == METHOD_BYE)
		change(&id, drop_leg, NULL);
	else if(from_caller && refreshes_target(request) && event->code < 300
			&& event->rpl && event->rpl != FAKED_REPLY)
		change(&id, set_target, event->rpl);
}

static void on_answer_to_caller(
		tm_cell_t *t, int type, struct tmcb_params *event)
{
	note_outcome(t, event, true);
}

static void on_answer_to_callee(
		tm_cell_t *t, int type, struct tmcb_params *event)
{
	note_outcome(t, event, false);
}

static bool watch_outcome(sip_msg_t *msg, transaction_cb callback)
{
	return (msg->REQ_METHOD != METHOD_BYE && !refreshes_target(msg))
		   || tm_api.register_tmcb(
					  msg, NULL, TMCB_RESPONSE_READY, callback, NULL, NULL)
					  > 0;
}

static bool route_by_state(sip_msg_t *msg)
{
	dialog_id_t id = identify(msg, true);
	json_t *record = store_get(STORE_DIALOGS, span_of(id.key));
	const json_t *leg =
			json_object_get(json_object_get(record, "legs"), id.leg);
	span_t routes = record_text(leg, "routes"),
		   target = record_text(leg, "target"), rest = routes,
		   first = SPAN_NONE;
	bool routed;

	field_next(&rest, ',', &first);
	routed = target.len && trust_boundary_from_phone(msg)
			 && watch_outcome(msg, on_answer_to_caller)
			 && message_set(msg, "Route", routes)
			 && message_set_target(msg, target, field_uri(first, NULL));
	json_decref(record);
	return routed;
}

static bool route_to_phone(sip_msg_t *msg, const token_t *token)
{
	dialog_id_t id = identify(msg, false);

	if(token->flags & TOKEN_EMERGENCY) {
		if(refreshes_target(msg))
			change(&id, set_target, msg);
		watch_outcome(msg, on_answer_to_callee);
	}
	return trust_boundary_to_phone(msg) && token_pop_routes(msg)
		   && flow_set_target(msg, &token->flow);
}

/* The phone can reach only the neighbour that the dialog began with. */
static bool route_to_network(sip_msg_t *msg, const token_t *token)
{
	return trust_boundary_from_phone(msg) && token_pop_routes(msg)
		   && message_set_target(msg, SPAN_NONE, span_of(token->hop));
}

bool dialogs_route(sip_msg_t *msg)
{
	bool from_caller, signed_by_us;
	token_t token;

	if(!message_tag(msg, "To").len)
		return false;
	signed_by_us = token_read_dialog(msg, &token, &from_caller);
	if(signed_by_us
			&& from_caller == ((token.flags & TOKEN_PHONE_IS_CALLEE) != 0))
		return route_to_phone(msg, &token);
	if(signed_by_us && !(token.flags & TOKEN_EMERGENCY))
		return route_to_network(msg, &token);
	/* A call from before a restart has lost its state, and must not die of
	 * that. */
	return route_by_state(msg)
		   || (signed_by_us && !token.is_from_this_run
				   && route_to_network(msg, &token));
}
