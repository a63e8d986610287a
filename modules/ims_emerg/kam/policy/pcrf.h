/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a request asks of the PCRF, and what becomes of the answer (TS 24.229
 * 5.2.10.2 step 5, 5.2.10.4). */
#ifndef IMS_EMERG_KAM_POLICY_PCRF_H
#define IMS_EMERG_KAM_POLICY_PCRF_H

#include "../call/call.h"
#include "rx_session.h"

/* What one request has asked, and the answer so far. It is an XAVP of the
 * transaction. */
typedef struct
{
	char session[DIAMETER_ID_MAX];
	rx_subject_t subject;
	rx_outcome_t outcome;
} pcrf_question_t;

/* Suspends the request, and goes on in `route` within `rx_timeout`. False if it
 * has to go on at once. `call` is NULL for a REGISTER. The session ends with
 * the transaction, unless that is an INVITE and gets a 2xx. */
bool pcrf_ask(
		sip_msg_t *msg, call_t *call, bool wants_identities, span_t route);

/* The question of the transaction being handled, or NULL. */
const pcrf_question_t *pcrf_question(void);

/* Adds the cell and the identities to a branch of the request. */
void pcrf_edit_request(sip_msg_t *request);

#endif
