/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCF as an LRF's client (TS 24.229 5.11.3). */
#ifndef IMS_EMERG_KAM_ECSCF_LRF_CLIENT_H
#define IMS_EMERG_KAM_ECSCF_LRF_CLIENT_H

#include "../routing/call.h"

/* Script functions: prepare the request for the LRF, and in the failure route
 * take the PSAPs of its 300. */
bool lrf_client_ask(sip_msg_t *msg);
bool lrf_client_take_answer(sip_msg_t *msg);

/* Tells our own LRF what has become of a call, in a PUBLISH. `psap` is the URI
 * of the one that answered. `moved`, if not NULL, is a request with the
 * caller's new location. */
void lrf_client_notify(
		span_t key, const char *state, span_t psap, sip_msg_t *moved);

#endif
