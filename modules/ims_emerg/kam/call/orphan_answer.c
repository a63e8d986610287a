/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "orphan_answer.h"

#include "core/forward.h"
#include "core/msg_translator.h"

#include "../send/own_request.h"
#include "../state/route_set.h"
#include "open_calls.h"

/* All that any role takes out on the way to a caller. */
static bool clean(sip_msg_t *response)
{
	static const char *const names[] = {"P-Asserted-Identity",
			"P-Preferred-Identity", "Remote-Party-ID", "P-Served-User",
			"P-Charging-Vector", "P-Charging-Function-Addresses"};

	for(size_t i = 0; i < COUNT_OF(names); i++)
		if(!message_remove(response, names[i]))
			return false;
	return true;
}

static void hang_up(sip_msg_t *response, size_t theirs)
{
	own_request_t own = {.method = "ACK",
			.cseq = message_cseq(response),
			.headers = SPAN_NONE,
			.body = SPAN_NONE};

	CALL_DBG(response, "its 2xx is from before our start, and gets a BYE");
	own_request_along(route_set_above(response, theirs), response, &own);
	own.method = "BYE";
	own.cseq += EARLY_REQUESTS + 1;
	own_request_along(route_set_above(response, theirs), response, &own);
}

bool orphan_answer_relay(sip_msg_t *response)
{
	struct dest_info to;
	token_t token;
	size_t theirs;
	unsigned len;
	char *text;

	if(!route_set_find_ours(response, &token, &theirs)
			|| !(token.flags & TOKEN_EMERGENCY))
		return false;
	/* In this run its transaction has ended, and the caller has an answer. */
	if(token.is_from_this_run || token.is_expired
			|| (token.flags & TOKEN_PHONE_IS_CALLEE))
		return false;
	/* A copy of the INVITE has begun the call anew, at this PSAP or another. */
	if(open_calls_have(
			   message_call_id(response), message_tag(response, "From"))) {
		hang_up(response, theirs);
		return true;
	}
	if(!response->via2 || !clean(response)
			|| !flow_find_socket(&token.flow, &to))
		return true;
	route_set_seal_orphan(response, theirs);
	text = generate_res_buf_from_sip_res(response, &len, 0);
	if(!text)
		return true;
	CALL_DBG(response, "its 2xx is from before our start, and is relayed");
	msg_send(&to, text, (int)len);
	pkg_free(text);
	return true;
}
