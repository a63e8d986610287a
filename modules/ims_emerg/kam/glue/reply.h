/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Responses that this node makes. */
#ifndef IMS_EMERG_KAM_GLUE_REPLY_H
#define IMS_EMERG_KAM_GLUE_REPLY_H

#include "../message/message.h"

/* Answers, within the transaction if there is one. `headers` are whole lines.
 */
bool reply_send(sip_msg_t *msg, int code, const char *phrase, span_t headers,
		span_t body);

/* Answers another node of the network, with a P-Charging-Vector that has the
 * request's icid, or a new one (TS 24.229 5.11.4.1, 5.12.2). */
bool reply_with_iois(
		sip_msg_t *request, int code, const char *phrase, span_t headers);

#endif
