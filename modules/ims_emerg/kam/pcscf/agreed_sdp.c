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

/* The SDP that a side last agreed to. `side` is the header that has its tag. */
static span_t agreed_by(
		sip_msg_t *request, const json_t *record, const char *side)
{
	char name[ID_MAX];

	return record_text(record, name_of("", message_tag(request, side), name).s);
}

void agreed_sdp_restore(sip_msg_t *request)
{
	char buffer[ID_MAX];
	json_t *record = store_get(
			STORE_DIALOGS, name_of("s", message_call_id(request), buffer));

	rtpengine_replay(request, agreed_by(request, record, "From"),
			agreed_by(request, record, "To"));
	json_decref(record);
}

void agreed_sdp_forget(sip_msg_t *request)
{
	char buffer[ID_MAX];

	if(*params.rtpengine_flags)
		store_remove(
				STORE_DIALOGS, name_of("s", message_call_id(request), buffer));
}
