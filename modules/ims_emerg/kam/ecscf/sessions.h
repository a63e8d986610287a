/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCF's record of each call. It begins and ends with the call's dialog
 * in Kamailio's dialog module, and there is none without that. */
#ifndef IMS_EMERG_KAM_ECSCF_SESSIONS_H
#define IMS_EMERG_KAM_ECSCF_SESSIONS_H

#include "../routing/call.h"
#include "../routing/call_key.h"
#include "../state/store.h"

bool sessions_init(void);

void sessions_note_attempt(call_t *call, sip_msg_t *request);
void sessions_note_answer(const call_t *call);

/* Takes in a later request's location and charging values, and keeps the record
 * alive. */
void sessions_note_request(span_t key, sip_msg_t *request, bool from_caller);

void sessions_end(span_t key);

#endif
