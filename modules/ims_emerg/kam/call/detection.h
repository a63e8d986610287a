/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether a request is an emergency, by the live tables. */
#ifndef IMS_EMERG_KAM_CALL_DETECTION_H
#define IMS_EMERG_KAM_CALL_DETECTION_H

#include "../../rules/detect.h"
#include "../message/message.h"

/* NULL unless this is an initial or standalone emergency request. */
const emergency_t *detection_of(sip_msg_t *msg);

/* Script function. */
bool detection_run(sip_msg_t *msg);

/* Script function. The same, and true also for such a request's CANCEL and the
 * ACK of its refusal. */
bool detection_is_of_call(sip_msg_t *msg);

/* Whether it is a MESSAGE that has the SMS centre text an emergency number, or
 * that acknowledges a text. */
bool detection_is_text(sip_msg_t *msg);

bool detection_init(void);

/* Whether the caller is in a network that is not ours. */
bool detection_is_roaming(sip_msg_t *msg);

/* From mod_init: names who adds to an origin what a registration tells. It must
 * not ask for the detection itself. */
typedef void detection_describe_f(sip_msg_t *msg, origin_t *origin);
void detection_use_registrations(detection_describe_f *describe);

/* That has changed for the request being handled. */
void detection_forget(void);

/* What was dialled, else the service's local number, else `emergency_number`.
 */
span_t detection_number(const emergency_t *call, char number[DIAL_NUMBER_MAX]);

#endif
