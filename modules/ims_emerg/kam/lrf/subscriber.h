/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Learns of a call's end from any E-CSCF, by subscribing to its dialog
 * (TS 24.229 5.12.3.1). */
#ifndef IMS_EMERG_KAM_LRF_SUBSCRIBER_H
#define IMS_EMERG_KAM_LRF_SUBSCRIBER_H

#include "../message/message.h"

bool subscriber_init(void);

/* For an INVITE that has got its 300. `key` is that of its leases. */
void subscriber_start(sip_msg_t *invite, span_t key, span_t try);

/* Script function. Answers a NOTIFY of the dialog event package; false for any
 * other request. */
bool subscriber_answer_notify(sip_msg_t *msg);

/* For the monitor: sends what is due. */
void subscriber_tick(void);

#endif
