/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCF's record of each call. It begins and ends with the call's dialog
 * in Kamailio's dialog module, and there is none without that. */
#ifndef IMS_EMERG_KAM_ECSCF_SESSIONS_H
#define IMS_EMERG_KAM_ECSCF_SESSIONS_H

#include "../call/call.h"
#include "../call/call_key.h"
#include "../state/store.h"

bool sessions_init(void);

void sessions_note_attempt(call_t *call, sip_msg_t *request);
void sessions_note_answer(const call_t *call, sip_msg_t *request);

/* Where nothing else needs it in the store, a record stays compact until one of
 * these asks for it. The first gives its key there. */
span_t sessions_key(
		span_t call_id, span_t caller_tag, char buffer[CALL_KEY_MAX]);
void sessions_each(store_visit_f *visit, void *context);

/* Takes in a later request's location and charging values, and keeps the record
 * alive. */
void sessions_note_request(span_t key, sip_msg_t *request, bool from_caller);

void sessions_end(span_t key);

#endif
