/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a plain phone's request into what its next hop expects
 * (TS 24.229 5.1.6.8.2-5.1.6.8.4). */
#ifndef IMS_EMERG_KAM_UE_REQUEST_H
#define IMS_EMERG_KAM_UE_REQUEST_H

#include "../call/call.h"

/* The ids of the gateway's attempts. */
#define UE_ORDINARY "ordinary"
#define UE_IMS "ims"
#define UE_OTHER_IMS "other-ims"
#define UE_TRUNK "cs"

bool request_set_target(const call_t *call, sip_msg_t *msg);
void request_edit(call_t *call, sip_msg_t *request);

#endif
