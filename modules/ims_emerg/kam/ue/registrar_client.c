/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "registrar_client.h"

#include "core/locking.h"
#include "core/rand/kam_rand.h"

#include "../hops/next_hop.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../send/own_request.h"
#include "../state/signing.h"
#include "digest.h"

#define MAX_REQUESTS 8

static gen_lock_t *lock;

/* What a transaction knows of its request. */
typedef struct
{
	registrar_client_t *client;
	long cseq;
} sent_t;

bool registrar_client_init(void)
{
	return (lock = lock_alloc()) && lock_init(lock);
}

static bool is_register(const registrar_client_t *client)
{
	return strcmp(client->method, "REGISTER") == 0;
}

static void write_credentials(text_t *out, registrar_client_t *client)
{
	for(size_t i = 0; i < COUNT_OF(client->challenge); i++) {
		challenge_t challenge;
		bool is_challenged = authenticate_choose(
				span_of(client->challenge[i].text), &challenge);
		if(!is_challenged && (i || !is_register(client) || !*params.auth_user))
			continue;
		text_put(out, i ? "Proxy-Authorization: " : "Authorization: ");
		if(is_challenged)
			digest_write(out, &challenge, client->method, client->uri,
					++client->challenge[i].uses);
		else
			digest_write_identity(out,
					span_skip(span_of(client->uri), strlen("sip:")),
					client->uri);
		text_put(out, "\r\n");
	}
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event);

/* Takes the lock over. */
static bool send_request(registrar_client_t *client)
{
	static char buffer[MESSAGE_MAX];
	char call_id[sizeof(client->call_id)], route_buffer[URI_MAX + 8];
	text_t headers = TEXT_ON(buffer), route = TEXT_ON(route_buffer);
	sent_t *sent = shm_malloc(sizeof(*sent));
	long cseq = ++client->cseq;

	client->requests++;
	text_printf(
			&headers, "%sExpires: %ld\r\n", client->headers, client->expires);
	write_credentials(&headers, client);
	memcpy(call_id, client->call_id, sizeof(call_id));
	lock_release(lock);
	if(!sent)
		return false;
	*sent = (sent_t){client, cseq};
	uri_add_route(&route, span_of(params.pcscf));
	return own_request_in(
			&(own_dialog_t){span_of(call_id), span_of(params.identity),
					(span_t){call_id, 8}, span_of(params.identity), SPAN_NONE,
					span_of(client->uri), text_span(&route), {.port = 0}},
			&(own_request_t){client->method, cseq, text_span(&headers),
					SPAN_NONE, on_event, sent});
}

static bool take_challenge(
		registrar_client_t *client, sip_msg_t *response, bool is_of_proxy)
{
	text_t text = TEXT_ON(client->challenge[is_of_proxy].text);
	bool was_answered = client->challenge[is_of_proxy].is_answered;
	challenge_t challenge;

	client->challenge[is_of_proxy].uses = 0;
	client->challenge[is_of_proxy].is_answered = true;
	/* The proxy has let the last request through, and may want a new nonce. */
	if(!is_of_proxy)
		client->challenge[1].is_answered = false;
	if(authenticate_choose(
			   message_header_list(response,
					   is_of_proxy ? "Proxy-Authenticate" : "WWW-Authenticate",
					   &text),
			   &challenge))
		return *params.password && (!was_answered || challenge.is_stale);
	LM_WARN("the registrar offers neither MD5 nor SHA-256: %s\n",
			PRINTABLE(text_span(&text)));
	return false;
}

static bool take_least_time(registrar_client_t *client, sip_msg_t *response)
{
	uint64_t least;

	if(!span_to_uint(message_header(response, "Min-Expires"), 10, &least)
			|| least > UINT32_MAX || (long)least <= client->expires)
		return false;
	client->expires = (long)least;
	client->challenge[0].is_answered = client->challenge[1].is_answered = false;
	return true;
}

static bool can_mend(
		registrar_client_t *client, int status, sip_msg_t *response)
{
	if(!response || client->requests >= MAX_REQUESTS)
		return false;
	if(status == 401 || status == 407)
		return take_challenge(client, response, status == 407);
	return status == 423 && take_least_time(client, response);
}

static void take_answer(const sent_t *sent, int status, sip_msg_t *response)
{
	registrar_client_t *client = sent->client;
	bool is_latest;

	lock_get(lock);
	is_latest = sent->cseq == client->cseq;
	if(is_latest && can_mend(client, status, response)) {
		if(send_request(client))
			return;
		lock_get(lock);
	}
	if(is_latest)
		client->began = 0;
	lock_release(lock);
	if(is_latest || status / 100 == 2)
		client->on_result(client, status, response);
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(type == TMCB_DESTROY)
		shm_free(*event->param);
	else
		take_answer(
				*event->param, event->code, transaction_event_response(event));
}

void registrar_client_send(registrar_client_t *client, long patience)
{
	if(!next_hop_address(span_of(params.pcscf), &(flow_t){0}))
		return;
	lock_get(lock);
	if(client->began && clock_ms() - client->began <= patience) {
		lock_release(lock);
		return;
	}
	/* RFC 3261 10.2: a binding keeps its Call-ID. */
	if(!client->call_id[0] || !is_register(client)) {
		text_t call_id = TEXT_ON(client->call_id);
		text_printf(&call_id, "%08x-%016llx-%lx", (unsigned)kam_rand(),
				(unsigned long long)signing_boot_id(),
				(unsigned long)clock_ms());
	}
	if(!client->expires)
		client->expires = params.register_expires;
	client->began = clock_ms();
	client->requests = 0;
	memset(client->challenge, 0, sizeof(client->challenge));
	if(!send_request(client))
		LM_ERR("cannot send %s to %s\n", client->method, params.pcscf);
}

bool registrar_client_owns(const registrar_client_t *client, sip_msg_t *request)
{
	bool owns;

	lock_get(lock);
	owns = client->call_id[0]
		   && span_is(message_call_id(request), client->call_id);
	lock_release(lock);
	return owns;
}
