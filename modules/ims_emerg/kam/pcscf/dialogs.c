/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dialogs.h"

#include "../../sip/urn.h"
#include "../call/open_calls.h"
#include "../glue/branch.h"
#include "../glue/rr_callbacks.h"
#include "../hops/next_hop.h"
#include "../message/body_parts.h"
#include "../runtime/params.h"
#include "../send/delivery.h"
#include "../state/route_set.h"
#include "../state/store.h"
#include "caller.h"
#include "ordinary.h"
#include "phone_path.h"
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
	signing_write_digest(&key, call_id, caller);
	signing_write_digest(&leg, callee, SPAN_NONE);
	return id;
}

static const json_t *leg_in(const json_t *record, const dialog_id_t *id)
{
	return json_object_get(json_object_get(record, "legs"), id->leg);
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

	if(!uri_is_clean(contact) || !json_object_get(legs, leg))
		return;
	if(!record_set_text(json_object_get(legs, leg), "target", contact))
		store_note_loss(STORE_DIALOGS);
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
	sip_msg_t **messages = context, *response = messages[1];
	bool confirms = response->REPLY_STATUS >= 200;
	json_t *leg = json_object_get(legs, name);
	span_t routes;

	if(record_number(leg, "confirmed")
			|| (!leg && !confirms && json_object_size(legs) >= MAX_LEGS))
		return;
	if(!leg) {
		json_object_set_new(legs, name, json_object());
		leg = json_object_get(legs, name);
	}
	routes = route_set_beyond(messages[0], response);
	if(json_object_set_new(leg, "confirmed", json_integer(confirms)) < 0
			|| !record_set_text(leg, "routes", routes)) {
		json_object_del(legs, name);
		store_note_loss(STORE_DIALOGS);
		return;
	}
	if(body_sdp(response).len && !body_may_hold_sdp(messages[0]))
		json_object_set_new(leg, "has_offered", json_integer(1));
	set_target(legs, name, response);
	if(confirms)
		drop_early_legs(legs, name, NULL);
}

/* tm's branch can be worked out from the request, so a phone can answer itself.
 */
bool dialogs_is_forged(
		sip_msg_t *request, sip_msg_t *response, const flow_t *asked)
{
	flow_t phone = flow_of(request), source = flow_of(response);

	return flow_same_host(&source, &phone)
		   && (!flow_same_host(&source, asked)
				   || flow_same_port(&source, &phone));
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

/* tm may run this twice for one answer, which changes nothing more. */
static void note_outcome(
		tm_cell_t *t, const struct tmcb_params *event, bool from_caller)
{
	sip_msg_t *request = transaction_request(t);
	sip_msg_t *response = transaction_event_response(event);
	int branches = transaction_branch_count(t);
	dialog_id_t id = identify(request, from_caller);
	flow_t asked = {0};

	if(branches)
		asked = branch_destination(t, branches - 1);
	if(event->code < 200 || event->code == 401 || event->code == 407)
		return;
	if(request->REQ_METHOD == METHOD_BYE)
		change(&id, drop_leg, NULL);
	else if(from_caller && message_refreshes_target(request)
			&& event->code < 300 && response
			&& !dialogs_is_forged(request, response, &asked))
		change(&id, set_target, response);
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

/* With no memory the record stays as it is. */
static void watch_outcome(sip_msg_t *msg, transaction_cb callback)
{
	if(msg->REQ_METHOD == METHOD_BYE || message_refreshes_target(msg))
		tm_api.register_tmcb(
				msg, NULL, TMCB_RESPONSE_READY, callback, NULL, NULL);
}

/* A late copy of an older request must not move the phone back. */
static void set_port(json_t *legs, const char *name, void *context)
{
	sip_msg_t *request = context;
	json_t *leg = json_object_get(legs, name);

	if(message_cseq(request) < record_number(leg, "port_cseq"))
		return;
	json_object_set_new(leg, "port", json_integer(request->rcv.src_port));
	json_object_set_new(leg, "port_cseq", json_integer(message_cseq(request)));
}

static unsigned short port_of_phone(const json_t *leg, const token_t *token)
{
	long moved = record_number(leg, "port");

	return moved ? (unsigned short)moved : token->flow.port;
}

static void redirect_ringing_call(sip_msg_t *msg)
{
	tm_cell_t *current = transaction_current(), *invite;
	transaction_id_t id;

	if(current
			|| !open_calls_find_ringing(
					message_call_id(msg), message_tag(msg, "From"), &id))
		return;
	invite = transaction_hold(id);
	if(!invite)
		return;
	transaction_lock(invite);
	transaction_redirect_responses(
			invite, msg->rcv.bind_address, msg->rcv.src_port);
	transaction_unlock(invite);
	transaction_release(invite);
	transaction_leave();
}

/* A NAT may give the phone a new UDP port. Only the phone has the token that
 * was made for the caller, and it counts only from the address of the call. */
static void follow_phone(sip_msg_t *msg, const token_t *token,
		const dialog_id_t *id, const json_t *leg)
{
	flow_t source = flow_of(msg);

	if(source.proto != PROTO_UDP || token->flow.proto != PROTO_UDP)
		return;
	if(source.port == port_of_phone(leg, token))
		return;
	if(!(token->flags & TOKEN_FOR_CALLER)
			|| !flow_same_host(&source, &token->flow))
		return;
	CALL_DBG(msg, "the phone is now at port %u", source.port);
	change(id, set_port, msg);
	redirect_ringing_call(msg);
}

static flow_t flow_of_phone(const token_t *token, const dialog_id_t *id)
{
	json_t *record = store_get(STORE_DIALOGS, span_of(id->key));
	flow_t flow = token->flow;

	flow.port = port_of_phone(leg_in(record, id), token);
	json_decref(record);
	return flow;
}

/* `token` is NULL if the phone has sent none. */
static bool route_by_state(sip_msg_t *msg, const token_t *token)
{
	dialog_id_t id = identify(msg, true);
	json_t *record = store_get(STORE_DIALOGS, span_of(id.key));
	const json_t *leg = leg_in(record, &id);
	span_t routes = record_text(leg, "routes"),
		   target = record_text(leg, "target"), rest = routes,
		   first = SPAN_NONE;
	bool routed;

	field_next(&rest, ',', &first);
	routed = target.len && trust_boundary_from_phone(msg)
			 && message_set(msg, "Route", routes)
			 && message_set_target(msg, target, field_uri(first, NULL));
	if(routed) {
		if(token)
			follow_phone(msg, token, &id, leg);
		watch_outcome(msg, on_answer_to_caller);
		delivery_prepare(msg, token ? &token->next : NULL);
	}
	json_decref(record);
	return routed;
}

static bool is_from_phone(sip_msg_t *msg, const token_t *token)
{
	flow_t source = flow_of(msg);

	return flow_same_port(&source, &token->flow);
}

static bool is_from_neighbour(sip_msg_t *msg, const token_t *token)
{
	return !is_from_phone(msg, token)
		   && (token->next.port ? flow_is_source(&token->next, msg)
								: next_hop_is_source(span_of(token->hop), msg));
}

static bool is_from_target(sip_msg_t *msg, const dialog_id_t *id)
{
	json_t *record = store_get(STORE_DIALOGS, span_of(id->key));
	bool is =
			next_hop_is_source(record_text(leg_in(record, id), "target"), msg);

	json_decref(record);
	return is;
}

/* A server may send from another port than it listens on, unless the phone has
 * its address too. */
static bool is_from_network(
		sip_msg_t *msg, const token_t *token, const dialog_id_t *id)
{
	flow_t source = flow_of(msg);

	return is_from_neighbour(msg, token) || ordinary_is_from_network(msg)
		   || is_from_target(msg, id)
		   || (token->next.port && flow_same_host(&source, &token->next)
				   && !flow_same_host(&source, &token->flow));
}

/* Anyone who has the token may reach the phone, for the callee's side need not
 * come by our neighbour. Only the network may move its end. */
static bool route_to_phone(sip_msg_t *msg, const token_t *token)
{
	dialog_id_t id = identify(msg, false);
	bool is_emergency = token->flags & TOKEN_EMERGENCY;
	flow_t flow;

	if(is_from_phone(msg, token) || (token->flags & TOKEN_FOR_CALLER)
			|| (token->is_expired && !is_from_network(msg, token, &id)))
		return false;
	if(is_emergency && message_refreshes_target(msg)
			&& is_from_network(msg, token, &id))
		change(&id, set_target, msg);
	if(is_emergency)
		watch_outcome(msg, on_answer_to_callee);
	if(!trust_boundary_to_phone(msg) || !route_set_pop(msg))
		return false;
	flow = is_emergency ? flow_of_phone(token, &id) : token->flow;
	if(!phone_path_set_target(msg, &flow))
		return false;
	delivery_prepare(msg, NULL);
	return true;
}

/* The phone can reach only the neighbour that the dialog began with. */
static bool route_to_neighbour(
		sip_msg_t *msg, const token_t *token, span_t target)
{
	if(!trust_boundary_from_phone(msg) || !route_set_pop(msg))
		return false;
	if(!message_set_target(msg, target, span_of(token->hop)))
		return false;
	delivery_prepare(msg, &token->next);
	return true;
}

/* A call that has lost its state, in a restart or for lack of memory, must not
 * die of that. If the callee's Contact is not the one that the token knows, the
 * URN stands in for it. */
static bool route_by_token(sip_msg_t *msg, const token_t *token)
{
	dialog_end_t asked = route_set_asked_end(msg, &(span_t){0});

	if(token->is_from_this_run && !store_has_lost_records(STORE_DIALOGS))
		return false;
	if(token->is_expired
			&& (!token->knows_end || msg->REQ_METHOD != METHOD_BYE))
		return false;
	if(!token->knows_end)
		return route_to_neighbour(msg, token, SPAN_NONE);
	return (token->flags & TOKEN_FOR_CALLER)
		   && asked.routes == token->end.routes
		   && route_to_neighbour(msg, token,
				   asked.target == token->end.target ? SPAN_NONE
													 : SPAN(URN_SOS));
}

static bool prioritise(sip_msg_t *msg, bool is_routed)
{
	return is_routed
		   && message_add(
				   msg, "Resource-Priority", span_of(params.resource_priority));
}

static bool route(sip_msg_t *msg)
{
	bool from_caller;
	token_t token;

	if(!message_tag(msg, "To").len)
		return false;
	if(!token_read_dialog(msg, &token, &from_caller))
		return prioritise(msg, route_by_state(msg, NULL));
	if(from_caller == ((token.flags & TOKEN_PHONE_IS_CALLEE) != 0))
		return route_to_phone(msg, &token);
	if(is_from_neighbour(msg, &token))
		return false;
	/* A subscription may well outlast the token. */
	if(!(token.flags & TOKEN_EMERGENCY))
		return (!token.is_expired || caller_of(msg)->normal)
			   && route_to_neighbour(msg, &token, SPAN_NONE);
	return prioritise(
			msg, route_by_state(msg, &token) || route_by_token(msg, &token));
}

bool dialogs_route(sip_msg_t *msg)
{
	if(!route(msg)) {
		CALL_DBG(msg, "the request is in no dialog that the P-CSCF may route");
		return false;
	}
	CALL_DBG(msg, "the request is routed within its dialog");
	rr_callbacks_run(msg);
	return true;
}

/* With no token it was routed by its state, which only these have. */
bool dialogs_is_emergency(sip_msg_t *msg)
{
	token_t token;

	return !token_read_dialog(msg, &token, &(bool){false})
		   || (token.flags & TOKEN_EMERGENCY);
}

bool dialogs_callee_has_offered(sip_msg_t *msg)
{
	dialog_id_t id = identify(msg, true);
	json_t *record = store_get(STORE_DIALOGS, span_of(id.key));
	bool has = record_number(leg_in(record, &id), "has_offered");

	json_decref(record);
	return has;
}
