/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Responses that this node makes. */
#ifndef IMS_EMERG_KAM_BASE_REPLY_H
#define IMS_EMERG_KAM_BASE_REPLY_H

#include "message.h"

/* Answers, within the transaction if there is one. `headers` are whole lines.
 */
bool reply_send(sip_msg_t *msg, int code, const char *phrase, span_t headers,
		span_t body);

#endif
