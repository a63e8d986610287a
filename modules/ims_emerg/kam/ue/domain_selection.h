/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's ways out for a call, each tried once
 * (TS 24.229 5.1.6.1, 5.1.6.8.1). All are script functions. */
#ifndef IMS_EMERG_KAM_UE_DOMAIN_SELECTION_H
#define IMS_EMERG_KAM_UE_DOMAIN_SELECTION_H

#include "../base/message.h"

bool domain_select_ordinary(sip_msg_t *msg);
bool domain_take_380(sip_msg_t *msg);
bool domain_register_first(sip_msg_t *msg, span_t route);
bool domain_select_next(sip_msg_t *msg);

#endif
