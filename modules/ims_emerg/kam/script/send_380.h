/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The three forms of ims_send_380(). */
#ifndef IMS_EMERG_KAM_SCRIPT_SEND_380_H
#define IMS_EMERG_KAM_SCRIPT_SEND_380_H

#include "../message/message.h"

bool send_380(sip_msg_t *msg);
bool send_380_reason(sip_msg_t *msg, span_t reason);
bool send_380_mode(sip_msg_t *msg, span_t reason, span_t mode);

#endif
