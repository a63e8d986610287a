/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One line of JSON for each emergency call, when it has its final answer. */
#ifndef IMS_EMERG_KAM_ROUTING_AUDIT_H
#define IMS_EMERG_KAM_ROUTING_AUDIT_H

#include "call.h"

/* These keep what the line needs, for the request may be gone by then. */
void audit_begin(call_t *call, sip_msg_t *msg);
void audit_note_location(call_t *call, sip_msg_t *msg);

void audit_write(const call_t *call);

/* The asserted identity, or else From. */
span_t audit_caller(sip_msg_t *msg);

#endif
