/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "reply.h"

#include "core/data_lump_rpl.h"
#include "core/dset.h"

#include "../../sip/charging.h"
#include "../runtime/params.h"
#include "transaction.h"

static struct lump_rpl *add_to_reply(sip_msg_t *msg, span_t text, int kind)
{
	return text.len ? add_lump_rpl(msg, (char *)text.s, (int)text.len, kind)
					: NULL;
}

/* A stateless answer leaves its headers and body on the request, where a second
 * answer would find them. */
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

static void end_silence(tm_cell_t *t, int type, struct tmcb_params *event)
{
	reset_local_debug_level();
}

/* Kamailio warns of a 3xx that has no Contacts to list, so the log level is
 * lowered while one is built. end_silence() restores it before the
 * transaction's other callbacks run, as those may log a call's record. */
static bool silence_warning(void)
{
	tm_cell_t *t = transaction_current();

	if(t
			&& tm_api.register_tmcb(
					   NULL, t, TMCB_RESPONSE_READY, end_silence, NULL, NULL)
					   <= 0)
		return false;
	set_local_debug_level(L_ERR);
	return true;
}

bool reply_send(sip_msg_t *msg, int code, const char *phrase, span_t headers,
		span_t body)
{
	struct lump_rpl *header_lump = add_to_reply(msg, headers, LUMP_RPL_HDR);
	struct lump_rpl *body_lump = add_to_reply(msg, body, LUMP_RPL_BODY);
	str reason = str_of_span(span_of(phrase)), new_uri = msg->new_uri;
	const tm_cell_t *t = transaction_current();
	bool is_first_answer = !t || !transaction_has_final_answer(t);
	bool is_silent, sent;

	CALL_DBG(msg, "answering %d %s", code, phrase);

	/* Kamailio would add the Request-URI and the branches to a 3xx as Contacts.
	 */
	clear_branches();
	msg->new_uri = (str)STR_NULL;
	is_silent = code / 100 == 3 && silence_warning();
	sent = sl_api.freply(msg, code, &reason) >= 0;
	/* tm keeps a response in shared memory before it sends it. */
	if(!sent && is_first_answer)
		sent = sl_api.sreply(msg, code, &reason) >= 0;
	if(is_silent)
		reset_local_debug_level();
	msg->new_uri = new_uri;

	take_from_reply(msg, header_lump);
	take_from_reply(msg, body_lump);
	return sent;
}

bool reply_with_iois(
		sip_msg_t *request, int code, const char *phrase, span_t headers)
{
	static char buffer[MESSAGE_MAX];
	char made_buffer[32];
	text_t all = TEXT_ON(buffer), made = TEXT_ON(made_buffer);
	span_t asked = message_header(request, "P-Charging-Vector");

	text_add(&all, headers);
	if(!charging_icid(asked).len) {
		text_printf(&made, "icid-value=%016llx",
				(unsigned long long)span_hash(
						message_call_id(request), (uint64_t)time(NULL)));
		asked = text_span(&made);
	}
	text_put(&all, "P-Charging-Vector: ");
	charging_write_response(&all, SPAN_NONE, asked, span_of(params.ioi));
	text_put(&all, "\r\n");
	return !all.overflow
		   && reply_send(request, code, phrase, text_span(&all), SPAN_NONE);
}
