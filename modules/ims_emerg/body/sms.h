/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A text on its way to the SMS centre (TS 24.341). */
#ifndef IMS_EMERG_BODY_SMS_H
#define IMS_EMERG_BODY_SMS_H

#include "../sip/dial.h"

#define SMS_TYPE "application/vnd.3gpp.sms"

/* The number that it is for. False unless it is RP-DATA from a phone
 * (TS 24.011 7.3.1.2) with an SMS-SUBMIT to a number (TS 23.040 9.2.2.2). */
bool sms_parse_destination(span_t rp_data, char number[DIAL_NUMBER_MAX]);

/* Whether it is a phone's answer to a text that it has got. */
bool sms_is_report(span_t rp);

#endif
