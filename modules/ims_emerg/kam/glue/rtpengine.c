/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rtpengine.h"

#include "core/data_lump.h"
#include "core/kemi.h"

#include "../message/body_parts.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "fake_message.h"
#include "modules.h"
#include "rtpengine_health.h"

/* A refusal takes less than this. */
#define SILENCE_MS 100

/* The rtpengine module has no API other than its KEMI functions. */
static struct
{
	sr_kemi_fms_f offer, answer, delete;
} api;

bool rtpengine_bind(void)
{
	if(!*params.rtpengine_flags)
		return true;
	api.offer = module_kemi_function("rtpengine", "rtpengine_offer");
	api.answer = module_kemi_function("rtpengine", "rtpengine_answer");
	api.delete = module_kemi_function("rtpengine", "rtpengine_delete");
	if(api.offer && api.answer && api.delete)
		return rtpengine_health_init();
	LM_ERR("rtpengine_flags needs the rtpengine module\n");
	return false;
}

/* True if an edit has replaced the SDP already. After a second, both versions
 * would be sent. */
static bool is_rewritten(const sip_msg_t *msg, span_t sdp)
{
	for(const struct lump *edit = msg->body_lumps; edit; edit = edit->next) {
		const char *start = msg->buf + edit->u.offset;
		if(edit->op == LUMP_DEL && start < sdp.s + sdp.len
				&& start + edit->len > sdp.s)
			return true;
	}
	return false;
}

/* The module fails to find the SDP in many a multipart, so it is shown a
 * message with no other body. */
static bool pass(sr_kemi_fms_f command, sip_msg_t *msg)
{
	span_t sdp = command ? body_sdp(msg) : SPAN_NONE;
	hdr_field_t *type = msg->content_type, *length = msg->content_length;
	hdr_field_t plain_type = {.body = str_init("application/sdp")};
	/* Kamailio keeps a parsed Content-Length in the pointer itself. */
	hdr_field_t plain_length = {.parsed = (void *)sdp.len};
	str flags = str_of_span(span_of(params.rtpengine_flags));
	char *headers_end = msg->unparsed;
	long began = clock_ms();
	bool passed;

	if(!sdp.len || is_rewritten(msg, sdp))
		return false;
	msg->content_type = &plain_type;
	msg->content_length = &plain_length;
	msg->unparsed = (char *)sdp.s - 1;
	passed = command(msg, &flags) > 0;
	msg->content_type = type;
	msg->content_length = length;
	msg->unparsed = headers_end;
	if(!passed && clock_ms() - began >= SILENCE_MS)
		rtpengine_note_silence();
	CALL_DBG(msg, "its media %s",
			passed ? "goes through rtpengine"
				   : "goes direct, as rtpengine failed");
	return passed;
}

bool rtpengine_pass_offer(sip_msg_t *msg)
{
	/* A call that is anchored already has no other way. */
	if(rtpengine_is_silent() && !message_tag(msg, "To").len) {
		CALL_DBG(msg, "its media goes direct, as rtpengine is silent");
		return false;
	}
	return pass(api.offer, msg);
}

bool rtpengine_pass_answer(sip_msg_t *msg)
{
	return pass(api.answer, msg);
}

static bool pass_fake(sip_msg_t *msg, const void *command)
{
	return pass(*(const sr_kemi_fms_f *)command, msg);
}

/* The module takes SDP only in a message, so this makes up a request from one
 * side to the other. `from` and `to` name the headers of `request` that have
 * those sides. */
static bool replay(sr_kemi_fms_f command, sip_msg_t *request, span_t sdp,
		const char *from, const char *to)
{
	static char buffer[2 * MESSAGE_MAX];
	text_t text = TEXT_ON(buffer);

	if(!sdp.len)
		return false;
	text_put(&text, "UPDATE sip:invalid SIP/2.0\r\n");
	text_put(&text, "Via: SIP/2.0/UDP invalid\r\n");
	text_printf(
			&text, "From: %.*s\r\n", SPAN_FMT(message_header(request, from)));
	text_printf(&text, "To: %.*s\r\n", SPAN_FMT(message_header(request, to)));
	text_printf(&text, "Call-ID: %.*s\r\n", SPAN_FMT(message_call_id(request)));
	text_put(&text, "CSeq: 1 UPDATE\r\nContent-Type: application/sdp\r\n\r\n");
	text_add(&text, sdp);
	return fake_message_use(text_span(&text), request, pass_fake, &command);
}

void rtpengine_replay(sip_msg_t *request, span_t offer, span_t answer)
{
	if(replay(api.offer, request, offer, "From", "To"))
		replay(api.answer, request, answer, "To", "From");
}

void rtpengine_release(sip_msg_t *msg)
{
	if(api.delete &&!rtpengine_is_silent())
		api.delete(msg, &(str)str_init(""));
}
