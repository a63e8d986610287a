/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a call in step with tm and sl: its branches, their responses and
 * failures, and the caller's final answer. The role's functions are called from
 * here. */
#ifndef IMS_EMERG_KAM_CALL_CALL_EVENTS_H
#define IMS_EMERG_KAM_CALL_CALL_EVENTS_H

#include "call.h"

/* From mod_init. */
bool call_events_init(void);

/* Has tm report on the request's transaction, which need not exist yet. False
 * with no memory. */
bool call_events_listen(sip_msg_t *request);

/* In a failure route: ends the current attempt, and gives the response that did
 * so, or NULL if there was none. `status` is 408 for silence, and 0 if the
 * request could not even be sent. */
sip_msg_t *call_end_attempt(call_t *call, int *status);

/* True if the call has ended with `status` because of the caller's CANCEL or
 * early BYE. */
bool call_caller_has_left(const call_t *call, const tm_cell_t *t, int status);

/* Script function. In a failure route: true if the call must end here, and no
 * other way be tried. */
bool call_answer_stands(sip_msg_t *msg);

#endif
