/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "agreed_sdp.h"

#include "../glue/rtpengine.h"
#include "../message/body_parts.h"
#include "../runtime/params.h"
#include "../state/signing.h"
#include "../state/store.h"

#define ID_MAX 40

static span_t name_of(const char *prefix, span_t text, char buffer[ID_MAX])
{
	text_t name = text_on(buffer, ID_MAX);

	text_put(&name, prefix);
	signing_write_digest(&name, text, SPAN_NONE);
	return text_span(&name);
}

void agreed_sdp_note(sip_msg_t *msg, const char *sender)
{
	char buffer[ID_MAX], side[ID_MAX];
	span_t key = name_of("s", message_call_id(msg), buffer),
		   sdp = body_sdp(msg);
	json_t *record, *text = sdp.len ? json_stringn(sdp.s, sdp.len) : NULL;

	if(!text)
		return;
	store_lock(key);
	if(!(record = store_get(STORE_DIALOGS, key)))
		record = json_object();
	json_object_set_new(
			record, name_of("", message_tag(msg, sender), side).s, text);
	store_put(STORE_DIALOGS, key, record, params.call_lifetime);
	store_unlock(key);
}

/* As a request from one side to the other, for the module takes nothing else.
 */
static bool replay(bool (*pass)(sip_msg_t *), sip_msg_t *request,
		const json_t *record, const char *from, const char *to)
{
	static char buffer[2 * MESSAGE_MAX];
	char side[ID_MAX];
	span_t sdp = record_text(
			record, name_of("", message_tag(request, from), side).s);
	sip_msg_t msg = {.id = request->id,
			.pid = request->pid,
			.rcv = request->rcv,
			.buf = buffer};
	text_t text = TEXT_ON(buffer);
	bool passed;

	text_printf(&text,
			"UPDATE sip:invalid SIP/2.0\r\nVia: SIP/2.0/UDP invalid\r\nFrom: "
			"%.*s\r\nTo: %.*s\r\nCall-ID: %.*s\r\n"
			"CSeq: 1 UPDATE\r\nContent-Type: application/sdp\r\n\r\n%.*s",
			SPAN_FMT(message_header(request, from)),
			SPAN_FMT(message_header(request, to)),
			SPAN_FMT(message_call_id(request)), SPAN_FMT(sdp));
	msg.len = (unsigned)text.len;
	passed = sdp.len && parse_msg(buffer, msg.len, &msg) == 0 && pass(&msg);
	free_sip_msg(&msg);
	return passed;
}

void agreed_sdp_restore(sip_msg_t *request)
{
	char buffer[ID_MAX];
	json_t *record = store_get(
			STORE_DIALOGS, name_of("s", message_call_id(request), buffer));

	if(replay(rtpengine_pass_offer, request, record, "From", "To"))
		replay(rtpengine_pass_answer, request, record, "To", "From");
	json_decref(record);
}

void agreed_sdp_forget(sip_msg_t *request)
{
	char buffer[ID_MAX];

	if(*params.rtpengine_flags)
		store_remove(
				STORE_DIALOGS, name_of("s", message_call_id(request), buffer));
}
