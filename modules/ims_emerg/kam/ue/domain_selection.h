/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's ways out for a call, each tried once
 * (TS 24.229 5.1.6.1, 5.1.6.8.1). */
#ifndef IMS_EMERG_KAM_UE_DOMAIN_SELECTION_H
#define IMS_EMERG_KAM_UE_DOMAIN_SELECTION_H

#include "../message/message.h"

/* The reason in the 380 that the current call was redialled for; may be empty.
 */
const char *domain_380_reason(void);

/* For the monitor. */
void domain_keep_hops(void);

/* Script functions. */
bool domain_select_ordinary(sip_msg_t *msg);
bool domain_take_380(sip_msg_t *msg);
bool domain_register_first(sip_msg_t *msg, span_t route);
bool domain_select_next(sip_msg_t *msg);

#endif
