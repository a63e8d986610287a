/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "registration.h"

#include "../../body/reginfo.h"
#include "../../sip/contact.h"
#include "../message/body_parts.h"
#include "../runtime/apis.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "phone.h"
#include "registrar_client.h"

/* After a failure, or no answer. */
#define RETRY_MS 35000L
#define MAX_WAITING 64

enum
{
	NORMAL,
	EMERGENCY,
	KINDS
};

typedef struct
{
	long until, renew_at; /* clock_ms() */
	char path[URI_MAX + TOKEN_MAX];
	char service_route[2 * URI_MAX];
} binding_t;

static struct
{
	gen_lock_t lock;
	binding_t binding[KINDS];
	suspension_t waiting[MAX_WAITING];
	size_t waiting_count;
	registrar_client_t client[KINDS], subscriber;
} * shared;

/* An XAVP of a call that must do without our registrations. */
static str unregistered_name = str_init("ims_emerg_unregistered");

static void write_contact_uri(text_t *out, int kind)
{
	char buffer[URI_MAX];
	uri_t identity, self;

	if(!uri_parse(span_of(params.identity), &identity)
			|| !uri_parse(message_own_uri(buffer), &self))
		return;
	text_printf(out, "sip:%.*s%s%.*s:%u%s", SPAN_FMT(identity.user),
			identity.user.len ? "@" : "", SPAN_FMT(self.host), uri_port(&self),
			kind == EMERGENCY ? ";sos" : "");
}

static void write_contact(text_t *out, int kind)
{
	text_put(out, "Contact: <");
	write_contact_uri(out, kind);
	text_put(out, ">;+sip.instance=\"<");
	phone_write_instance(out, span_of(params.identity), SPAN_NONE);
	text_put(out, ">\"\r\n");
}

static void send_register(int kind, long patience)
{
	registrar_client_send(&shared->client[kind], patience);
}

static void learn(binding_t *binding, int kind, sip_msg_t *response)
{
	static char buffer[MESSAGE_MAX];
	char own[2 * URI_MAX];
	text_t text = TEXT_ON(buffer), uri = TEXT_ON(own);
	span_t listed = message_header_list(response, "Contact", &text),
		   expires = message_header(response, "Expires");
	long seconds;

	write_contact_uri(&uri, kind);
	seconds = contact_granted(
			&(contact_value_t){text_span(&uri), kind == EMERGENCY, 0}, listed,
			expires);
	if(!seconds)
		seconds = expires.len ? contact_parse(SPAN_NONE, expires).expires
							  : shared->client[kind].expires;
	binding->until = clock_ms() + 1000 * seconds;
	binding->renew_at = clock_ms() + (seconds ? 500 * seconds : RETRY_MS);
	span_copy(message_last_uri(response, "Path"), binding->path,
			sizeof(binding->path));
	text = TEXT_ON(binding->service_route);
	message_header_list(response, "Service-Route", &text);
}

static void call_unregistered(sip_msg_t *msg, const void *unused)
{
	xavp_add_value(&unregistered_name,
			&(sr_xval_t){.type = SR_XTYPE_STR, .v.s = str_init("1")}, NULL);
}

/* TS 24.229 5.1.6.2. */
static bool is_told_to_call_unregistered(int status, sip_msg_t *response)
{
	ims3gpp_t body;

	return (status == 403 || status == 420) && response
		   && body_read_3gpp(response, &body)
		   && span_is(span_of(body.action), IMS3GPP_CALL_ANONYMOUSLY);
}

static void on_register_done(
		registrar_client_t *client, int status, sip_msg_t *response)
{
	int kind = (int)(client - shared->client);
	binding_t *binding = &shared->binding[kind];
	bool granted = status / 100 == 2 && response, is_new;
	suspension_t waiting[MAX_WAITING];
	size_t count = 0;

	lock_get(&shared->lock);
	is_new = binding->until <= clock_ms();
	if(granted)
		learn(binding, kind, response);
	else
		binding->renew_at = clock_ms() + RETRY_MS;
	if(kind == EMERGENCY) {
		memcpy(waiting, shared->waiting,
				(count = shared->waiting_count) * sizeof(*waiting));
		shared->waiting_count = 0;
	}
	lock_release(&shared->lock);

	if(!granted)
		LM_WARN("the %s registration of %s failed with %d\n",
				kind == EMERGENCY ? "emergency" : "normal", params.identity,
				status);
	for(size_t i = 0; i < count; i++)
		suspension_resume(&waiting[i],
				is_told_to_call_unregistered(status, response)
						? call_unregistered
						: NULL,
				NULL);
	if(granted && is_new && kind == EMERGENCY && params.reg_event)
		registrar_client_send(&shared->subscriber, 0);
}

static void on_subscribe_done(
		registrar_client_t *client, int status, sip_msg_t *response)
{
	if(status >= 300)
		LM_WARN("the reg-event subscription of %s failed with %d\n",
				params.identity, status);
}

static void describe_requests(void)
{
	text_t text;
	uri_t identity;

	uri_parse(span_of(params.identity), &identity);
	for(int kind = 0; kind < KINDS; kind++) {
		registrar_client_t *client = &shared->client[kind];
		*client =
				(registrar_client_t){"REGISTER", .on_result = on_register_done};
		text = TEXT_ON(client->uri);
		text_printf(&text, "sip:%.*s", SPAN_FMT(identity.host));
		text = TEXT_ON(client->headers);
		write_contact(&text, kind);
		text_put(&text, "Supported: path\r\n");
	}
	shared->subscriber =
			(registrar_client_t){"SUBSCRIBE", .on_result = on_subscribe_done};
	span_copy(span_of(params.identity), shared->subscriber.uri, URI_MAX);
	text = TEXT_ON(shared->subscriber.headers);
	write_contact(&text, EMERGENCY);
	text_put(&text, "Event: reg\r\nAccept: application/reginfo+xml\r\n");
}

bool registration_init(void)
{
	if(!*params.identity)
		return true;
	if(!*params.pcscf) {
		LM_ERR("the identity parameter needs the pcscf parameter\n");
		return false;
	}
	if(!(shared = shm_mallocxz(sizeof(*shared))) || !lock_init(&shared->lock))
		return false;
	describe_requests();
	return registrar_client_init();
}

/* TS 24.229 5.1.6.4: only after half its time, and only with a reason. It is
 * never deregistered. */
void registration_note_call(void)
{
	long now = clock_ms();

	if(shared && shared->binding[EMERGENCY].until > now
			&& shared->binding[EMERGENCY].renew_at <= now)
		send_register(EMERGENCY, RETRY_MS);
}

void registration_tick(bool in_emergency)
{
	if(shared && shared->binding[NORMAL].renew_at <= clock_ms())
		send_register(NORMAL, RETRY_MS);
	if(in_emergency)
		registration_note_call();
}

void registration_get_state(registration_state_t *state)
{
	text_t paths = TEXT_ON(state->paths);
	bool may_count = !xavp_get(&unregistered_name, NULL);

	state->normal = state->emergency = false;
	state->service_route[0] = '\0';
	if(!shared)
		return;
	lock_get(&shared->lock);
	state->normal = may_count && shared->binding[NORMAL].until > clock_ms();
	state->emergency =
			may_count && shared->binding[EMERGENCY].until > clock_ms();
	for(int kind = 0; kind < KINDS; kind++)
		if(shared->binding[kind].until > clock_ms()
				&& shared->binding[kind].path[0])
			text_printf(&paths, "<%s>,", shared->binding[kind].path);
	if(state->normal)
		memcpy(state->service_route, shared->binding[NORMAL].service_route,
				sizeof(state->service_route));
	lock_release(&shared->lock);
}

/* A call that finds no room waits out its timer, and then goes on all the same.
 */
void registration_start_emergency(const suspension_t *call)
{
	lock_get(&shared->lock);
	if(shared->waiting_count < MAX_WAITING)
		shared->waiting[shared->waiting_count++] = *call;
	lock_release(&shared->lock);
	send_register(EMERGENCY, params.hop_timeout);
}

bool registration_take_notify(sip_msg_t *msg)
{
	bool ours;

	if(!shared || msg->REQ_METHOD != METHOD_NOTIFY)
		return false;
	ours = registrar_client_owns(&shared->subscriber, msg);
	lock_get(&shared->lock);
	if(ours && reginfo_ends_emergency_contact(message_body(msg)))
		shared->binding[EMERGENCY].until = 0;
	lock_release(&shared->lock);
	return ours;
}
