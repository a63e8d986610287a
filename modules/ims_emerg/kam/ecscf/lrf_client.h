/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCF as an LRF's client (TS 24.229 5.11.3). */
#ifndef IMS_EMERG_KAM_ECSCF_LRF_CLIENT_H
#define IMS_EMERG_KAM_ECSCF_LRF_CLIENT_H

#include "../call/call.h"

/* Script functions: prepare the request for the LRF, and in the failure route
 * take the PSAPs of its 300. */
bool lrf_client_ask(sip_msg_t *msg);
bool lrf_client_take_answer(sip_msg_t *msg);

/* From mod_init. */
bool lrf_client_init(void);

/* For the monitor. */
void lrf_client_keep_hops(void);

#endif
