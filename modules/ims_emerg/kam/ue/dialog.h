/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two faces of a dialog at the gateway. The phone keeps seeing its own
 * From, To and CSeq, and the network those that it was given. The record that
 * holds both is a courtesy: without it the tags still match and the call goes
 * on. */
#ifndef IMS_EMERG_KAM_UE_DIALOG_H
#define IMS_EMERG_KAM_UE_DIALOG_H

#include "../base/message.h"

/* For a response to a phone's initial request; `response` is NULL for one made
 * here. */
void dialog_note_response(
		sip_msg_t *request, sip_msg_t *response, int status, bool is_emergency);

/* Script function, in place of loose_route(). False if the request is in no
 * dialog of ours. */
bool dialog_route(sip_msg_t *msg);

#endif
