/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "in_dialog.h"

#include "../base/params.h"
#include "../state/token.h"
#include "egress.h"

#include "sessions.h"

/* TS 24.229 5.11.2: what was saved may be put back, but not into an ACK. */
static void restore_charging(sip_msg_t *msg, span_t key)
{
	json_t *record = params.restore_charging && msg->REQ_METHOD != METHOD_ACK
							 ? store_get(STORE_CALLS, key)
							 : NULL;
	span_t vector = message_header(msg, "P-Charging-Vector"),
		   icid = record_text(record, "icid");

	if(vector.len || icid.len)
		egress_set_charging(msg,
				vector.len ? vector : record_text(record, "charging_vector"),
				icid);
	if(!message_header(msg, "P-Charging-Function-Addresses").len)
		message_add(msg, "P-Charging-Function-Addresses",
				record_text(record, "charging_addresses"));
	json_decref(record);
}

static void filter_response(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->rpl && event->rpl != FAKED_REPLY)
		egress_filter(event->rpl, (unsigned)(uintptr_t)*event->param);
}

static bool from_psap_side(sip_msg_t *msg, const token_t *token)
{
	if(msg->REQ_METHOD != METHOD_ACK)
		tm_api.register_tmcb(msg, NULL, TMCB_RESPONSE_FWDED, filter_response,
				(void *)(uintptr_t)token->flags, NULL);
	/* A PSAP need not be trusted, and the caller knows the token too, so from
	 * outside there is one way only. */
	if(message_is_trusted(msg))
		return true;
	message_remove(msg, "P-Charging-Vector");
	return message_set_target(msg, SPAN_NONE, span_of(token->hop));
}

bool in_dialog_route(sip_msg_t *msg)
{
	char buffer[CALL_KEY_MAX];
	bool from_caller;
	token_t token;
	span_t key = SPAN_NONE;

	if(!token_read_dialog(msg, &token, &from_caller)
			|| (from_caller && !message_is_trusted(msg)))
		return false;
	/* An ACK neither reads nor changes the call's record. */
	if(msg->REQ_METHOD != METHOD_ACK)
		key = call_key(message_call_id(msg),
				message_tag(msg, from_caller ? "From" : "To"), buffer);
	sessions_note_request(key, msg, from_caller);
	if(from_caller)
		egress_filter(msg, token.flags);
	if(from_caller && !(token.flags & TOKEN_HOP_IS_PSAP))
		restore_charging(msg, key);
	/* The dialog module may have lost the call in a restart, while another node
	 * kept its record. */
	if(msg->REQ_METHOD == METHOD_BYE && !token.is_from_this_run)
		sessions_end(key);
	/* Last, because a BYE ends the dialog there, and with it the record. */
	return rr_api.loose_route && rr_api.loose_route(msg) > 0
		   && (from_caller || from_psap_side(msg, &token));
}
