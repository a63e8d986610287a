/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "registrations.h"

#include "../../sip/contact.h"
#include "../glue/transaction.h"
#include "../glue/usrloc.h"
#include "../runtime/apis.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../send/delivery.h"
#include "sos_register.h"
#include "trust_boundary.h"

#define KEY_MAX 96

/* A flow that carries many users, as from a PBX, keeps them in one record. */
static span_t key_of(const flow_t *flow, char buffer[KEY_MAX])
{
	text_t key = text_on(buffer, KEY_MAX);

	flow_write(&key, flow);
	return text_span(&key);
}

json_t *registrations_unexpired(const json_t *record)
{
	json_t *live = json_array(), *binding;
	size_t i;

	json_array_foreach(json_object_get(record, "bindings"), i, binding) {
		if(record_number(binding, "until") > time(NULL))
			json_array_append(live, binding);
	}
	return live;
}

static json_t *registrations_of(const flow_t *flow)
{
	char buffer[KEY_MAX];
	json_t *record = store_get(STORE_REGISTRATIONS, key_of(flow, buffer)),
		   *live = record ? registrations_unexpired(record) : NULL;

	json_decref(record);
	return live;
}

/* A long request comes over TCP from the port that registered over UDP, and a
 * short one the other way round. */
json_t *registrations_of_port(flow_t flow)
{
	json_t *bindings = registrations_of(&flow);

	if(json_array_size(bindings) || !flow_swap_transport(&flow))
		return bindings;
	json_decref(bindings);
	return registrations_of(&flow);
}

/* The token in it lets a request from the core find the phone's flow. */
static void write_path(text_t *out, sip_msg_t *request)
{
	char buffer[URI_MAX];
	span_t self = message_self_uri(request, buffer);
	uri_t uri;

	text_add(out, self);
	if(!uri_parse(self, &uri) || !field_param(uri.params, "lr", NULL))
		text_put(out, ";lr");
	text_put(out, ";" TOKEN_PARAM "=");
	token_write(
			out, &(token_t){.flow = flow_of(request)}, SPAN_NONE, SPAN_NONE);
}

/* What a 200 says of all its contacts. */
static json_t *new_binding(sip_msg_t *request, sip_msg_t *response, span_t aor)
{
	static char buffer[MESSAGE_MAX];
	json_t *binding = json_object();
	text_t text = TEXT_ON(buffer);
	/* The phone compares a 380 with the last entry as it got it. */
	span_t path = message_last_uri(response, "Path");

	record_set_text(binding, "aor", aor);
	if(!message_header_list(response, "P-Associated-URI", &text).len)
		text_printf(&text, "<%.*s>", SPAN_FMT(aor));
	record_set_text(binding, "identities", text_span(&text));
	text = TEXT_ON(buffer);
	record_set_text(binding, "service_route",
			message_header_list(response, "Service-Route", &text));
	if(*params.usrloc) {
		path = *params.self_uri ? SPAN_NONE : path;
		json_object_set_new(binding, "in_usrloc",
				json_integer(usrloc_keep_sender(request, 0)));
	} else if(!path.len) {
		text = TEXT_ON(buffer);
		write_path(&text, request);
		path = text_span(&text);
	}
	record_set_text(binding, "path", path);
	return binding;
}

/* An emergency registration and a normal one never touch each other, also not
 * by "Contact: *". */
static void forget(json_t *bindings, span_t aor, const contact_value_t *contact)
{
	for(size_t i = json_array_size(bindings); i-- > 0;) {
		const json_t *binding = json_array_get(bindings, i);
		if(record_number(binding, "sos") == contact->sos
				&& uri_same_address(record_text(binding, "aor"), aor)
				&& (span_is(contact->uri, "*")
						|| uri_same_address(
								record_text(binding, "contact"), contact->uri)))
			json_array_remove(bindings, i);
	}
}

static bool is_emergency_identity(span_t aor)
{
	return *params.emergency_identity
		   && span_find(aor, span_of(params.emergency_identity));
}

bool registrations_is_for_emergency(sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	text_t text = TEXT_ON(buffer);
	span_t contacts, value;

	if(!message_is_request(msg) || msg->REQ_METHOD != METHOD_REGISTER)
		return false;
	contacts = message_header_list(msg, "Contact", &text);
	while(field_next(&contacts, ',', &value))
		if(contact_parse(value, SPAN_NONE).sos)
			return true;
	return is_emergency_identity(field_uri(message_header(msg, "To"), NULL));
}

/* What a 200 says. `common` is the part of a binding that all its contacts
 * share. */
typedef struct
{
	span_t contacts, expires;
	json_t *common;
} grant_t;

static void update(json_t *bindings, sip_msg_t *request, const grant_t *grant)
{
	static char buffer[MESSAGE_MAX];
	text_t text = TEXT_ON(buffer);
	span_t asked = message_header_list(request, "Contact", &text),
		   aor = record_text(grant->common, "aor"), value;
	json_t *binding;

	while(field_next(&asked, ',', &value)) {
		contact_value_t contact =
				contact_parse(value, message_header(request, "Expires"));
		/* A registrar that lists nothing has granted what was asked. */
		long seconds =
				grant->contacts.len ? contact_granted(
						&contact, grant->contacts, grant->expires)
				: grant->expires.len
						? contact_parse(SPAN_NONE, grant->expires).expires
						: contact.expires;

		contact.sos = contact.sos || is_emergency_identity(aor);
		forget(bindings, aor, &contact);
		if(!seconds || !contact.expires || span_is(contact.uri, "*")
				|| !(binding = json_copy(grant->common)))
			continue;
		record_set_text(binding, "contact", contact.uri);
		json_object_set_new(binding, "sos", json_integer(contact.sos));
		json_object_set_new(
				binding, "until", json_integer(time(NULL) + seconds));
		json_array_append_new(bindings, binding);
	}
}

/* Gives the time at which the flow's last binding ends, or 0. It takes
 * `common` over. */
static long keep(sip_msg_t *request, grant_t grant)
{
	flow_t flow = flow_of(request);
	char buffer[KEY_MAX];
	span_t key = key_of(&flow, buffer);
	json_t *bindings, *binding;
	long until = 0;
	size_t i;

	store_lock(key);
	if(!(bindings = registrations_of(&flow)))
		bindings = json_array();
	update(bindings, request, &grant);
	json_array_foreach(bindings, i, binding) {
		until = record_number(binding, "until") > until
						? record_number(binding, "until")
						: until;
	}
	if(!until)
		store_remove(STORE_REGISTRATIONS, key);
	else if(!store_put(STORE_REGISTRATIONS, key,
					json_pack("{s:O}", "bindings", bindings),
					until - time(NULL) + 1))
		LM_ERR("cannot keep the registrations of %s; they may exceed 64 kB, or "
			   "the table emerg_regs is missing\n",
				buffer);
	store_unlock(key);
	json_decref(bindings);
	json_decref(grant.common);
	return until;
}

static void learn(tm_cell_t *t, int type, struct tmcb_params *event)
{
	static char contacts[MESSAGE_MAX];
	sip_msg_t *request = transaction_request(t);
	sip_msg_t *response = transaction_event_response(event);
	text_t text = TEXT_ON(contacts);
	flow_t flow = flow_of(request);
	json_t *common;
	bool was_stored;
	long until;

	if(event->code / 100 != 2 || !response)
		return;
	common = new_binding(
			request, response, field_uri(message_header(request, "To"), NULL));
	was_stored = record_number(common, "in_usrloc");
	until = keep(
			request, (grant_t){message_header_list(response, "Contact", &text),
							 message_header(response, "Expires"), common});
	if(until && *params.usrloc && !usrloc_keep_sender(request, until)
			&& !was_stored)
		LOG_LIMITED(LOG_USRLOC, LM_WARN,
				"the registration of %s is not in the domain \"%s\": is usrloc "
				"(EMERG_USRLOC) right?\n",
				key_of(&flow, (char[KEY_MAX]){0}).s, params.usrloc);
}

void registrations_grant(
		sip_msg_t *request, span_t contacts, span_t identities, span_t path)
{
	json_t *common = json_object();

	record_set_text(
			common, "aor", field_uri(message_header(request, "To"), NULL));
	record_set_text(common, "identities", identities);
	record_set_text(common, "path", path);
	keep(request, (grant_t){contacts, SPAN_NONE, common});
}

static bool follow(sip_msg_t *request, tm_cell_t *t)
{
	if(registrations_is_for_emergency(request))
		sos_register_watch(request, t);
	return tm_api.register_tmcb(
				   request, t, TMCB_RESPONSE_FWDED, learn, NULL, NULL)
		   > 0;
}

static void on_request(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->req->REQ_METHOD == METHOD_REGISTER)
		follow(event->req, t);
}

bool registrations_init(void)
{
	return !*params.usrloc
		   || tm_api.register_tmcb(
					  NULL, NULL, TMCB_REQUEST_IN, on_request, NULL, NULL)
					  > 0;
}

bool registrations_relay(sip_msg_t *msg)
{
	char buffer[URI_MAX + TOKEN_MAX];
	text_t path = TEXT_ON(buffer);

	if(msg->REQ_METHOD != METHOD_REGISTER)
		return false;
	text_put(&path, "<");
	write_path(&path, msg);
	text_put(&path, ">");
	if(!trust_boundary_from_phone(msg) || !message_remove(msg, "Route"))
		return false;
	if(!message_set(msg, "Path", text_span(&path))
			|| !message_add(msg, "Require", SPAN("path")))
		return false;
	if(!*params.usrloc && !follow(msg, NULL))
		return false;
	if(!message_set_target(msg, SPAN_NONE, span_of(params.core)))
		return false;
	delivery_prepare(msg, NULL);
	return true;
}
