/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "session_timer.h"

#include "core/data_lump.h"

#define HEADER "Session-Expires"

/* The seconds in Session-Expires, as the message is sent. */
static bool read_interval(sip_msg_t *msg, uint64_t *seconds)
{
	return span_to_uint(
			field_head(message_edited_header(msg, HEADER)), 10, seconds);
}

static bool has_timer_option(sip_msg_t *msg, const char *name)
{
	for_each_header(header, msg, name) {
		if(field_has_word(header_value(header), "timer"))
			return true;
	}
	return false;
}

void session_timer_limit(sip_msg_t *request, sip_msg_t *response)
{
	struct lump *added;
	uint64_t given, asked;
	char buffer[64];
	text_t value = TEXT_ON(buffer);
	bool caller_can_refresh;

	if(response->REPLY_STATUS / 100 != 2)
		return;
	if(!read_interval(response, &given) || !read_interval(request, &asked))
		return;
	if(!asked || given <= asked)
		return;
	CALL_DBG(response, "Session-Expires is lowered to %llu s",
			(unsigned long long)asked);
	/* The caller refreshes if it can, since the callee would do so only by its
	 * own, longer interval. */
	caller_can_refresh = has_timer_option(request, "Supported");
	text_printf(&value, "%llu;refresher=%s", (unsigned long long)asked,
			caller_can_refresh ? "uac" : "uas");
	added = message_added_header(response, HEADER);
	if(added)
		added->len = 0;
	message_set(response, HEADER, text_span(&value));
	if(caller_can_refresh && !added && !has_timer_option(response, "Require"))
		message_add(response, "Require", SPAN("timer"));
}
