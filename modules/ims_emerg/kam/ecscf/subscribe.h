/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An LRF's SUBSCRIBE to the state of calls (TS 24.229 5.11.4.1). */
#ifndef IMS_EMERG_KAM_ECSCF_SUBSCRIBE_H
#define IMS_EMERG_KAM_ECSCF_SUBSCRIBE_H

#include "../message/message.h"

/* Script function. Answers it. False for any other request, and for one that
 * is, or is part of, an emergency request. */
bool subscribe_answer(sip_msg_t *msg);

#endif
