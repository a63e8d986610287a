/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The 380 (Alternative Service) response. */
#ifndef IMS_EMERG_KAM_ROUTING_REPLY_380_H
#define IMS_EMERG_KAM_ROUTING_REPLY_380_H

#include "../base/message.h"

/* Script functions. Empty or missing arguments mean the `reason` parameter and
 * the mode "emergency". */
bool reply_380_send(sip_msg_t *msg, span_t reason, span_t mode);
bool reply_380_send_reason(sip_msg_t *msg, span_t reason);
bool reply_380_send_default(sip_msg_t *msg);

#endif
