/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "reply.h"

#include "core/data_lump_rpl.h"
#include "core/dset.h"

#include "transaction.h"

static struct lump_rpl *add_to_reply(sip_msg_t *msg, span_t text, int kind)
{
	return text.len ? add_lump_rpl(msg, (char *)text.s, (int)text.len, kind)
					: NULL;
}

/* A stateless answer leaves them on the request, where a second answer would
 * find them. */
static void take_from_reply(sip_msg_t *msg, struct lump_rpl *lump)
{
	for(struct lump_rpl *held = msg->reply_lump; held; held = held->next) {
		if(held == lump) {
			unlink_lump_rpl(msg, lump);
			free_lump_rpl(lump);
			return;
		}
	}
}

bool reply_send(sip_msg_t *msg, int code, const char *phrase, span_t headers,
		span_t body)
{
	struct lump_rpl *header_lump = add_to_reply(msg, headers, LUMP_RPL_HDR),
					*body_lump = add_to_reply(msg, body, LUMP_RPL_BODY);
	str reason = str_of_span(span_of(phrase)), new_uri = msg->new_uri;
	bool mute = code == 300 || (code / 100 == 3 && !transaction_current()),
		 sent;

	/* Kamailio would add the Request-URI and the branches to a 3xx as Contacts.
	 * It warns if there are none, which is muted unless a callback may have a
	 * call's audit line to log. */
	clear_branches();
	msg->new_uri = (str)STR_NULL;
	if(mute)
		set_local_debug_level(L_ERR);
	sent = sl_api.freply(msg, code, &reason) >= 0;
	if(mute)
		reset_local_debug_level();
	msg->new_uri = new_uri;

	take_from_reply(msg, header_lump);
	take_from_reply(msg, body_lump);
	return sent;
}
