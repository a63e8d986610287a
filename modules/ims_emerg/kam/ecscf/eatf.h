/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The detour by an EATF (TS 24.229 5.11.2 step 1). The request that comes back
 * is a call of its own, and is routed as any other. */
#ifndef IMS_EMERG_KAM_ECSCF_EATF_H
#define IMS_EMERG_KAM_ECSCF_EATF_H

#include "../message/message.h"

bool eatf_init(void);

/* Script function. Prepares an INVITE for `eatf`. False if it has no IMEI or
 * MEID or has been there, or if the EATF is known to be down. */
bool eatf_prepare(sip_msg_t *msg);

#endif
