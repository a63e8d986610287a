/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which Rx session a dialog has. It is kept with the dialog's state, so another
 * node, or this one after a restart, can go on with it. */
#ifndef IMS_EMERG_KAM_POLICY_RX_DIALOGS_H
#define IMS_EMERG_KAM_POLICY_RX_DIALOGS_H

#include "../message/message.h"
#include "rx_process.h"

/* Notes the session of the dialog that an INVITE has made. */
void rx_dialogs_add(
		sip_msg_t *invite, span_t session, const rx_subject_t *subject);

/* Ends the session of a request that has left no dialog. */
void rx_dialogs_end_request(sip_msg_t *request, span_t session);

/* These tell the session what happens in its dialog, and do nothing for a call
 * that has no session. `msg` is the request itself, or a response to it. */
void rx_dialogs_note_sdp(sip_msg_t *request, sip_msg_t *msg, bool is_offer);
void rx_dialogs_note_answer(sip_msg_t *response);
void rx_dialogs_note_refusal(sip_msg_t *request);
void rx_dialogs_end(sip_msg_t *bye);

#endif
