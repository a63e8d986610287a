/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dialog.h"

#include "../glue/transaction.h"
#include "../runtime/params.h"
#include "../send/delivery.h"
#include "../state/route_set.h"
#include "../state/store.h"
#include "location_update.h"
#include "phone.h"
#include "timer.h"

#define KEY_MAX 32

static span_t key_of(sip_msg_t *msg, bool from_phone, char buffer[KEY_MAX])
{
	text_t key = text_on(buffer, KEY_MAX);

	signing_write_digest(&key, message_call_id(msg),
			message_tag(msg, from_phone ? "From" : "To"));
	return text_span(&key);
}

static void set_cseq_number(sip_msg_t *msg, span_t old, long number)
{
	char buffer[24];
	text_t text = TEXT_ON(buffer);

	text_printf(&text, "%ld", number);
	if(old.len && !span_equals(old, text_span(&text)))
		message_splice(msg, old, text_span(&text));
}

/* A response shows its sender's view. Whoever asked gets its own back. */
static void mirror(sip_msg_t *request, sip_msg_t *response)
{
	span_t cseq = message_header(response, "CSeq");

	message_set_party(response, "From", message_header(request, "From"));
	message_set_party(response, "To", message_header(request, "To"));
	set_cseq_number(response, span_cut(&cseq, " \t"), message_cseq(request));
}

static void note_parties(
		json_t *record, const char *from, const char *to, sip_msg_t *msg)
{
	record_set_text(record, from, message_header(msg, "From"));
	record_set_text(record, to, message_header(msg, "To"));
}

static void save(span_t key, json_t *record)
{
	store_put(STORE_GATEWAY, key, record,
			record_number(record, "confirmed")
					? params.call_lifetime
					: params.ring_timeout / 1000 + 60);
}

void dialog_note_refusal(sip_msg_t *request)
{
	char buffer[KEY_MAX];

	if(request->REQ_METHOD == METHOD_INVITE)
		store_remove(STORE_GATEWAY, key_of(request, true, buffer));
}

void dialog_note_response(
		sip_msg_t *request, sip_msg_t *response, bool is_emergency)
{
	char buffer[KEY_MAX];
	span_t key = key_of(request, true, buffer);
	json_t *record;

	mirror(request, response);
	if(request->REQ_METHOD != METHOD_INVITE || !message_tag(response, "To").len)
		return;
	/* An ordinary call needs no record, unless it turns out to be an emergency.
	 */
	if(!is_emergency && !location_update_is_due(response)
			&& !store_has(STORE_GATEWAY, key))
		return;
	store_lock(key);
	if(!(record = store_get(STORE_GATEWAY, key)))
		record = json_pack("{s:I}", "cseq", (json_int_t)message_cseq(request));
	if(!record_number(record, "confirmed")) {
		note_parties(record, "phone_from", "phone_to", request);
		note_parties(record, "network_from", "network_to", response);
		record_set_text(record, "callee", message_tag(response, "To"));
		json_object_set_new(record, "confirmed",
				json_integer(response->REPLY_STATUS >= 200));
		ue_timer_note_keepalive(record, response);
		if(!is_emergency)
			location_update_send(record, key, request, response);
	}
	save(key, record);
	store_unlock(key);
}

/* A BYE of another callee, who answered too late, does not end the call. */
static bool ends_dialog(
		const json_t *record, sip_msg_t *request, bool from_phone)
{
	return request->REQ_METHOD == METHOD_BYE
		   && span_equals(record_text(record, "callee"),
				   message_tag(request, from_phone ? "To" : "From"));
}

static void shift_numbers(json_t *record, sip_msg_t *request)
{
	span_t cseq = message_header(request, "CSeq"),
		   rack = message_header(request, "RAck"), word = SPAN_NONE;
	long number = message_cseq(request);
	uint64_t acknowledged;

	set_cseq_number(request, span_cut(&cseq, " \t"),
			location_update_shift_cseq(record, number));
	if(span_next_word(&rack, " \t", &word)
			&& span_next_word(&rack, " \t", &word)
			&& span_to_uint(word, 10, &acknowledged)
			&& acknowledged <= UINT32_MAX)
		set_cseq_number(request, word,
				location_update_shift_cseq(record, (long)acknowledged));
	if(number > record_number(record, "cseq"))
		json_object_set_new(record, "cseq", json_integer(number));
}

static void translate(json_t *record, sip_msg_t *request, bool from_phone)
{
	const phone_t *phone = from_phone && request->REQ_METHOD != METHOD_ACK
								   ? phone_of(request)
								   : NULL;

	message_set_party(request, "From",
			record_text(record, from_phone ? "network_from" : "phone_to"));
	message_set_party(request, "To",
			record_text(record, from_phone ? "network_to" : "phone_from"));
	if(from_phone)
		shift_numbers(record, request);
	if(phone && phone->access[0])
		message_set(request, "P-Access-Network-Info", span_of(phone->access));
}

/* A NAT may give the phone a new UDP port. A late copy of an older request must
 * not move it back. */
static void note_port(json_t *record, sip_msg_t *request, const token_t *token)
{
	flow_t source = flow_of(request);

	if(source.proto != PROTO_UDP || token->flow.proto != PROTO_UDP)
		return;
	if(!flow_same_host(&source, &token->flow)
			|| flow_same_port(&source, &token->next))
		return;
	if(message_cseq(request) >= record_number(record, "cseq"))
		json_object_set_new(record, "port", json_integer(source.port));
}

/* It gives the token's flow the phone's present port. */
static void follow(sip_msg_t *request, bool from_phone, token_t *token)
{
	char buffer[KEY_MAX];
	span_t key = key_of(request, from_phone, buffer);
	json_t *record;

	store_lock(key);
	if((record = store_get(STORE_GATEWAY, key))) {
		if(from_phone)
			note_port(record, request, token);
		if(record_number(record, "port"))
			token->flow.port = (unsigned short)record_number(record, "port");
		translate(record, request, from_phone);
		transaction_edit_responses(request, mirror);
		if(ends_dialog(record, request, from_phone))
			store_remove(STORE_GATEWAY, key);
		else
			save(key, json_incref(record));
	}
	store_unlock(key);
	json_decref(record);
}

bool dialog_route(sip_msg_t *msg)
{
	bool from_caller, from_phone;
	token_t token;

	if(!token_read_dialog(msg, &token, &from_caller))
		return false;
	from_phone = from_caller != ((token.flags & TOKEN_PHONE_IS_CALLEE) != 0);
	if(from_phone && !message_is_trusted(msg))
		return false;
	if(!(token.flags & TOKEN_PHONE_IS_CALLEE))
		follow(msg, from_phone, &token);
	if(!from_phone)
		return route_set_pop(msg) && flow_set_target(msg, &token.flow);
	if(!route_set_follow(msg))
		return false;
	delivery_prepare(msg, &token.next);
	return true;
}
