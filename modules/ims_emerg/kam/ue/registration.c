/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "registration.h"

#include "core/fmsg.h"
#include "core/rand/kam_rand.h"
#include "modules/uac/api.h"

#include "../../body/reginfo.h"
#include "../../sip/contact.h"
#include "../base/apis.h"
#include "../base/body_parts.h"
#include "../base/clock.h"
#include "../base/params.h"
#include "../routing/next_hop.h"
#include "phone.h"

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
	char call_id[48];	  /* of the REGISTER under way, if any */
	long sent_at;
	char path[URI_MAX + TOKEN_MAX];
	char service_route[2 * URI_MAX];
} binding_t;

static struct
{
	gen_lock_t lock;
	binding_t binding[KINDS];
	suspension_t waiting[MAX_WAITING];
	size_t waiting_count;
	char subscription[48]; /* its Call-ID */
} * shared;

static uac_api_t uac_api;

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

static void write_common_headers(text_t *out, int kind)
{
	char buffer[URI_MAX + 8];
	text_t route = TEXT_ON(buffer);

	text_put(out, "Contact: <");
	write_contact_uri(out, kind);
	text_put(out, ">;+sip.instance=\"<");
	phone_write_instance(out, span_of(params.identity), SPAN_NONE);
	uri_add_route(&route, span_of(params.pcscf));
	text_printf(out, ">\"\r\nRoute: %s\r\nExpires: %d\r\n", buffer,
			params.register_expires);
}

/* The uac module takes a request's parts through $uac_req(). */
static void set_part(sip_msg_t *msg, const char *name, const char *value)
{
	char buffer[32];
	text_t text = TEXT_ON(buffer);
	pv_spec_t *spec;

	text_printf(&text, "$uac_req(%s)", name);
	if((spec = pv_cache_get(&(str){buffer, (int)text.len})))
		pv_set_spec_value(msg, spec, 0,
				value ? &(pv_value_t){.rs = str_of_span(span_of(value)),
						.flags = PV_VAL_STR}
					  : NULL);
}

/* By address, for uac would resolve a name in the timer's process. False while
 * there is none. */
static bool write_next_hop(char buffer[URI_MAX])
{
	text_t uri = text_on(buffer, URI_MAX);
	flow_t address;

	if(!next_hop_address(span_of(params.pcscf), &address))
		return false;
	flow_write_uri(&uri, &address);
	return true;
}

static void send_request(const char *method, const char *uri,
		const char *call_id, const char *headers)
{
	char next_hop[URI_MAX];
	const char *const parts[][2] = {{"all", NULL}, {"method", method},
			{"ruri", uri}, {"furi", params.identity}, {"turi", params.identity},
			{"ouri", next_hop}, {"callid", call_id}, {"hdrs", headers},
			{"auser", params.auth_user}, {"apasswd", params.password}};
	sip_msg_t *msg = faked_msg_next();

	if(!write_next_hop(next_hop))
		return;
	for(size_t i = 0; i < COUNT_OF(parts); i++)
		set_part(msg, parts[i][0], parts[i][1]);
	if(uac_api.req_send() < 0)
		LM_ERR("cannot send %s to %s\n", method, params.pcscf);
}

/* A new one each time, since uac cannot go on with an earlier CSeq. */
static void make_call_id(char call_id[48])
{
	text_t text = text_on(call_id, 48);

	text_printf(&text, "%016llx-%lx-%x", (unsigned long long)signing_boot_id(),
			clock_ms(), (unsigned)kam_rand());
}

/* `patience`: for how many milliseconds one that is under way is given before
 * another goes out. */
static void send_register(int kind, long patience)
{
	binding_t *binding = &shared->binding[kind];
	char call_id[48] = "", header_buffer[2048], uri_buffer[URI_MAX];
	text_t headers = TEXT_ON(header_buffer), uri = TEXT_ON(uri_buffer);
	uri_t identity;

	if(!next_hop_address(span_of(params.pcscf), &(flow_t){0}))
		return;
	lock_get(&shared->lock);
	if(!binding->call_id[0] || clock_ms() - binding->sent_at > patience) {
		make_call_id(call_id);
		memcpy(binding->call_id, call_id, sizeof(call_id));
		binding->sent_at = clock_ms();
	}
	lock_release(&shared->lock);
	if(!call_id[0] || !uri_parse(span_of(params.identity), &identity))
		return;
	text_printf(&uri, "sip:%.*s", SPAN_FMT(identity.host));
	write_common_headers(&headers, kind);
	text_put(&headers, "Supported: path\r\n");
	send_request("REGISTER", uri_buffer, call_id, header_buffer);
}

static void subscribe(void)
{
	char buffer[2048], call_id[48];
	text_t headers = TEXT_ON(buffer);

	make_call_id(call_id);
	lock_get(&shared->lock);
	memcpy(shared->subscription, call_id, sizeof(call_id));
	lock_release(&shared->lock);
	write_common_headers(&headers, EMERGENCY);
	text_put(&headers, "Event: reg\r\nAccept: application/reginfo+xml\r\n");
	send_request("SUBSCRIBE", params.identity, call_id, buffer);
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
	seconds =
			contact_granted(&(contact_t){text_span(&uri), kind == EMERGENCY, 0},
					listed, expires);
	if(!seconds)
		seconds = expires.len ? contact_parse(SPAN_NONE, expires).expires
							  : params.register_expires;
	binding->until = clock_ms() + 1000 * seconds;
	binding->renew_at = clock_ms() + (seconds ? 500 * seconds : RETRY_MS);
	span_copy(message_last_uri(response, "Path"), binding->path,
			sizeof(binding->path));
	text = TEXT_ON(binding->service_route);
	message_header_list(response, "Service-Route", &text);
}

static bool is_under_way(int kind, const tm_cell_t *t)
{
	const char *call_id = shared->binding[kind].call_id;
	span_t request = {
			t->uac[0].request.buffer, (size_t)t->uac[0].request.buffer_len};

	return call_id[0] && span_find(request, span_of(call_id));
}

static void call_unregistered(sip_msg_t *msg, const void *unused)
{
	xavp_add_value(&unregistered_name,
			&(sr_xval_t){.type = SR_XTYPE_STR, .v.s = str_init("1")}, NULL);
}

/* TS 24.229 5.1.6.2. */
static bool is_told_to_call_unregistered(const struct tmcb_params *event)
{
	ims3gpp_t body;

	return (event->code == 403 || event->code == 420) && event->rpl
		   && event->rpl != FAKED_REPLY && body_read_3gpp(event->rpl, &body)
		   && span_is(span_of(body.action), IMS3GPP_CALL_ANONYMOUSLY);
}

static void on_register_done(tm_cell_t *t, int type, struct tmcb_params *event)
{
	int kind = (int)(intptr_t)*event->param;
	binding_t *binding = &shared->binding[kind];
	span_t request = {
			t->uac[0].request.buffer, (size_t)t->uac[0].request.buffer_len};
	bool granted = event->code / 100 == 2 && event->rpl
				   && event->rpl != FAKED_REPLY,
		 is_new;
	suspension_t waiting[MAX_WAITING];
	size_t count = 0;

	/* uac answers the first challenge itself, with another REGISTER. */
	if((event->code == 401 || event->code == 407) && *params.password
			&& !span_holds(request, "Authorization:"))
		return;
	lock_get(&shared->lock);
	is_new = binding->until <= clock_ms();
	if(granted)
		learn(binding, kind, event->rpl);
	else if(is_under_way(kind, t))
		binding->renew_at = clock_ms() + RETRY_MS;
	if(kind == EMERGENCY && (granted || is_under_way(kind, t))) {
		memcpy(waiting, shared->waiting,
				(count = shared->waiting_count) * sizeof(*waiting));
		shared->waiting_count = 0;
	}
	if(is_under_way(kind, t))
		binding->call_id[0] = '\0';
	lock_release(&shared->lock);
	if(!granted)
		LM_WARN("the %s registration of %s failed with %d\n",
				kind == EMERGENCY ? "emergency" : "normal", params.identity,
				event->code);
	for(size_t i = 0; i < count; i++)
		suspension_resume(&waiting[i],
				is_told_to_call_unregistered(event) ? call_unregistered : NULL,
				NULL);
	if(granted && is_new && kind == EMERGENCY && params.reg_event)
		subscribe();
}

/* uac tells a result only to the script, so we listen to its transactions
 * ourselves. */
static void on_local_request(tm_cell_t *t, int type, struct tmcb_params *event)
{
	for(intptr_t kind = 0; kind < KINDS; kind++)
		if(is_under_way((int)kind, t))
			tm_api.register_tmcb(NULL, t, TMCB_LOCAL_COMPLETED,
					on_register_done, (void *)kind, NULL);
}

bool registration_init(void)
{
	if(!*params.identity)
		return true;
	if(!*params.pcscf || !module_loaded("uac") || load_uac_api(&uac_api) < 0) {
		LM_ERR("the identity parameter needs the pcscf parameter and the uac "
			   "module\n");
		return false;
	}
	return faked_msg_init() == 0 && (shared = shm_mallocxz(sizeof(*shared)))
		   && lock_init(&shared->lock)
		   && tm_api.register_tmcb(NULL, NULL, TMCB_LOCAL_REQUEST_IN,
					  on_local_request, NULL, NULL)
					  > 0;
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
	lock_get(&shared->lock);
	ours = shared->subscription[0]
		   && span_is(message_call_id(msg), shared->subscription);
	if(ours && reginfo_ends_emergency_contact(message_body(msg)))
		shared->binding[EMERGENCY].until = 0;
	lock_release(&shared->lock);
	return ours;
}
