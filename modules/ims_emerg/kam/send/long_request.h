/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests that are too long for one packet, or for tm. */
#ifndef IMS_EMERG_KAM_SEND_LONG_REQUEST_H
#define IMS_EMERG_KAM_SEND_LONG_REQUEST_H

#include "../glue/transaction.h"
#include "../message/flow.h"

/* RFC 3261 18.1.1. */
#define LONG_FOR_UDP 1300
/* tm builds CANCEL and ACK from the INVITE that it sent, and keeps that one's
 * length in a short. */
#define LONG_FOR_TM 32767

/* From mod_init. */
void long_request_init(void);

/* For a branch that went over TCP to a UDP endpoint: sees to it that a
 * connection that fails does not hold it up. */
void long_request_watch(tm_cell_t *t, int branch);

/* The endpoint gets UDP until a probe has shown again that it takes TCP. */
void long_request_note_fallback(const flow_t *to);

/* Whether the headers that a CANCEL repeats leave it short enough. */
bool long_request_can_be_cancelled(sip_msg_t *request);

/* Once a branch has had a response: cuts tm's copy of its INVITE down to those
 * headers, if need be. */
void long_request_shorten(tm_cell_t *t, int branch);

#endif
