/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two faces of a dialog at the gateway. The phone keeps seeing its own
 * From, To and CSeq, and the network those that it was given. The record that
 * holds both is a courtesy: without it the tags still match and the call goes
 * on. */
#ifndef IMS_EMERG_KAM_UE_DIALOG_H
#define IMS_EMERG_KAM_UE_DIALOG_H

#include "../message/message.h"

/* For an 18x or 2xx to a phone's initial request, and for its refusal. */
void dialog_note_response(
		sip_msg_t *request, sip_msg_t *response, bool is_emergency);
void dialog_note_refusal(sip_msg_t *request);

/* Script function, in place of loose_route(). False if the request is in no
 * dialog of ours. */
bool dialog_route(sip_msg_t *msg);

#endif
