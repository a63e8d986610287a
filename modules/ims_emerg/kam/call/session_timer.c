/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "session_timer.h"

#include "core/data_lump.h"

#define HEADER "Session-Expires"

/* As the message is sent. */
static span_t value_in(sip_msg_t *msg)
{
	const struct lump *added = message_added_header(msg, HEADER);

	if(!added)
		return message_header(msg, HEADER);
	return span_trim(span_skip(
			(span_t){added->u.value, (size_t)added->len}, sizeof(HEADER)));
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

	if(response->REPLY_STATUS / 100 != 2
			|| !span_to_uint(field_head(value_in(response)), 10, &given)
			|| !span_to_uint(field_head(value_in(request)), 10, &asked)
			|| given <= asked || !asked)
		return;
	/* The callee would refresh only by its own, longer interval. */
	caller_can_refresh = has_timer_option(request, "Supported");
	text_printf(&value, "%llu;refresher=%s", (unsigned long long)asked,
			caller_can_refresh ? "uac" : "uas");
	if((added = message_added_header(response, HEADER)))
		added->len = 0;
	message_set(response, HEADER, text_span(&value));
	if(caller_can_refresh && !added && !has_timer_option(response, "Require"))
		message_add(response, "Require", SPAN("timer"));
}
