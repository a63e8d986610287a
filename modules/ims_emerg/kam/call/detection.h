/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether a request is an emergency, by the live tables. */
#ifndef IMS_EMERG_KAM_CALL_DETECTION_H
#define IMS_EMERG_KAM_CALL_DETECTION_H

#include "../../rules/detect.h"
#include "../message/message.h"

/* NULL unless this is an initial or standalone emergency request. */
const emergency_t *detection_of(sip_msg_t *msg);

/* Script function. True for an emergency request, which it counts once. */
bool detection_run(sip_msg_t *msg);

/* Script function. True for an emergency request, for its CANCEL, and for the
 * ACK of its refusal. */
bool detection_is_of_call(sip_msg_t *msg);

typedef enum
{
	SMS_NONE,
	SMS_TO_EMERGENCY_NUMBER,
	SMS_REPORT, /* a phone's, on an SMS that it got */
	SMS_OTHER
} sms_kind_t;

/* What SMS a request carries, with nothing but a location beside it. */
sms_kind_t detection_of_sms(sip_msg_t *msg);

bool detection_init(void);

/* Whether the caller is in a network that is not ours. */
bool detection_is_roaming(sip_msg_t *msg);

/* From mod_init: sets the function that adds what the caller's registration
 * tells to an origin. That function must not call detection_of(). */
typedef void detection_describe_f(sip_msg_t *msg, origin_t *origin);
void detection_use_registrations(detection_describe_f *describe);

/* Drops the cached result. Call it when the caller's registration changes. */
void detection_forget(void);

/* The number to give a PSAP or a trunk: what was dialled, else the service's
 * local number, else `emergency_number`.
 */
span_t detection_number(const emergency_t *call, char number[DIAL_NUMBER_MAX]);

#endif
