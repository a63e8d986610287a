/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The LRF's HTTP side: a PSAP asks where its caller is (RFC 6753). */
#ifndef IMS_EMERG_KAM_LRF_HELD_SERVER_H
#define IMS_EMERG_KAM_LRF_HELD_SERVER_H

#include "../message/message.h"

/* Script function, for xhttp's event route. False, with no answer, for a path
 * that is not ours. */
bool held_server_answer(sip_msg_t *msg);

/* Script function. The request that held_server_answer() gets next may ask by
 * reference number. */
bool held_server_trust_client(sip_msg_t *msg);

#endif
