/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's ways out for a call, each tried once
 * (TS 24.229 5.1.6.1, 5.1.6.8.1). All are script functions. */
#ifndef IMS_EMERG_KAM_UE_DOMAIN_SELECTION_H
#define IMS_EMERG_KAM_UE_DOMAIN_SELECTION_H

#include "../base/message.h"

bool attempts_ordinary(sip_msg_t *msg);
bool attempts_take_380(sip_msg_t *msg);
bool attempts_register_first(sip_msg_t *msg, span_t route);
bool attempts_next(sip_msg_t *msg);

#endif
