/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests within a dialog at the P-CSCF. An emergency caller needs no
 * credentials, so nothing that it writes in Route or the Request-URI is
 * followed: both are replaced by what the network gave when it answered
 * (TS 24.229 5.2.6.3.5, 5.2.6.3.9). */
#ifndef IMS_EMERG_KAM_PCSCF_DIALOGS_H
#define IMS_EMERG_KAM_PCSCF_DIALOGS_H

#include "../base/apis.h"
#include "../base/message.h"

/* Learns from a response to an emergency INVITE. `response` is NULL for one
 * made here. */
void dialogs_learn(tm_cell_t *t, sip_msg_t *response, int status);

/* Script function. Prepares the request for its next hop; false if it is in no
 * dialog of ours. */
bool dialogs_route(sip_msg_t *msg);

#endif
