/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests that are too long for one packet, or for tm. */
#ifndef IMS_EMERG_KAM_SEND_LONG_REQUEST_H
#define IMS_EMERG_KAM_SEND_LONG_REQUEST_H

#include "../glue/transaction.h"
#include "../message/flow.h"

/* RFC 3261 18.1.1: a longer request should go over TCP. */
#define LONG_FOR_UDP 1300

/* From mod_init. */
void long_request_init(void);

/* Watches a branch that was moved to TCP for its length. If its connection
 * fails, the request goes over UDP. */
void long_request_watch(tm_cell_t *t, int branch);

/* The endpoint gets UDP until a probe has shown again that it takes TCP. */
void long_request_note_fallback(const flow_t *to);

/* False for an INVITE that tm could not cancel, because the headers that a
 * CANCEL repeats are too long by themselves. */
bool long_request_can_be_cancelled(sip_msg_t *request);

#endif
