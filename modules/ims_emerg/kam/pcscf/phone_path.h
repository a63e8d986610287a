/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The way to a phone: its flow, its security association, or its Contact. */
#ifndef IMS_EMERG_KAM_PCSCF_PHONE_PATH_H
#define IMS_EMERG_KAM_PCSCF_PHONE_PATH_H

#include "../message/flow.h"

/* Sends a request to the phone that a flow came from. */
bool phone_path_set_target(sip_msg_t *msg, const flow_t *flow);

/* Script function. Has the responses to a protected phone's request leave by
 * its security association. False for a retransmission, which tm has dealt
 * with. */
bool phone_path_secure_responses(sip_msg_t *msg);

/* Script function. If the script goes on to relay the request to a phone, it
 * goes by that one's security association, or to its Contact once its
 * connection has closed. */
bool phone_path_secure_request(sip_msg_t *msg);

#endif
