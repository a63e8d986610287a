/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests within a dialog at the P-CSCF. An emergency caller needs no
 * credentials, so nothing that it writes in Route or the Request-URI is
 * followed: both are replaced by what the network gave when it answered
 * (TS 24.229 5.2.6.3.5, 5.2.6.3.9). */
#ifndef IMS_EMERG_KAM_PCSCF_DIALOGS_H
#define IMS_EMERG_KAM_PCSCF_DIALOGS_H

#include "../message/flow.h"

/* Whether the response to a phone's request, which went to `asked`, comes from
 * the phone's own host. */
bool dialogs_is_forged(
		sip_msg_t *request, sip_msg_t *response, const flow_t *asked);

/* Learns from an 18x or 2xx to an emergency request. */
void dialogs_learn(sip_msg_t *request, sip_msg_t *response);

/* The request has been refused. */
void dialogs_forget_early(sip_msg_t *request);

/* Script function. Prepares the request for its next hop; false if it is in no
 * dialog of ours. */
bool dialogs_route(sip_msg_t *msg);

/* For a request that has been routed so. */
bool dialogs_is_emergency(sip_msg_t *msg);

/* For a caller's request: whether the INVITE left the offer to the callee, and
 * that has made it. */
bool dialogs_callee_has_offered(sip_msg_t *msg);

#endif
