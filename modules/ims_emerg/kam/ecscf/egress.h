/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a message leaves the E-CSCF towards a PSAP. */
#ifndef IMS_EMERG_KAM_ECSCF_EGRESS_H
#define IMS_EMERG_KAM_ECSCF_EGRESS_H

#include "../call/call.h"

/* Points the request at the call's current attempt. */
bool egress_set_target(const call_t *call, sip_msg_t *msg);

/* The headers that depend on that attempt. */
void egress_edit_request(call_t *call, sip_msg_t *request);

/* Takes out of any request or response what must not go that way. `flags` are a
 * token's. */
void egress_filter(sip_msg_t *msg, unsigned flags);

/* Asserts these, or if there are none keeps the request's own; either with
 * `cpc` and `oli`. */
void egress_assert_identity(sip_msg_t *request, span_t identities);

/* Sets P-Charging-Vector as another node of the network gets it. */
void egress_set_charging(sip_msg_t *msg, span_t vector, span_t icid);

#endif
