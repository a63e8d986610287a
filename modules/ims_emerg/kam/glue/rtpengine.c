/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rtpengine.h"

#include "core/data_lump.h"
#include "core/kemi.h"

#include "../message/body_parts.h"
#include "../runtime/params.h"

/* Its KEMI functions, for it has no other API. */
static sr_kemi_fms_f offer, answer, delete;

static sr_kemi_fms_f find(const char *name)
{
	const sr_kemi_module_t *modules = sr_kemi_modules_get();

	for(int i = 0; i < sr_kemi_modules_size_get(); i++)
		for(const sr_kemi_t *function = modules[i].kexp; function->func;
				function++)
			if(span_is(span_of_str(function->fname), name))
				return (sr_kemi_fms_f)function->func;
	return NULL;
}

bool rtpengine_bind(void)
{
	if(!*params.rtpengine_flags
			|| ((offer = find("rtpengine_offer"))
					&& (answer = find("rtpengine_answer"))
					&& (delete = find("rtpengine_delete"))))
		return true;
	LM_ERR("rtpengine_flags needs the rtpengine module\n");
	return false;
}

/* Two rewritings would both be sent. */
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
	hdr_field_t *type = msg->content_type, *length = msg->content_length,
				plain_type = {.body = str_init("application/sdp")},
				/* NOLINTNEXTLINE(performance-no-int-to-ptr): that is how
				   Kamailio keeps it */
			plain_length = {.parsed = (void *)sdp.len};
	str flags = str_of_span(span_of(params.rtpengine_flags));
	char *headers_end = msg->unparsed;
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
	return passed;
}

bool rtpengine_pass_offer(sip_msg_t *msg)
{
	return pass(offer, msg);
}

bool rtpengine_pass_answer(sip_msg_t *msg)
{
	return pass(answer, msg);
}

void rtpengine_release(sip_msg_t *msg)
{
	if(delete)
		delete(msg, &(str)str_init(""));
}
