/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a UE makes of a 380 (TS 24.229 5.1.6.8.1, 5.1.6.8.4). */
#ifndef IMS_EMERG_RULES_REDIAL_H
#define IMS_EMERG_RULES_REDIAL_H

#include "../body/ims3gpp.h"
#include "../sip/urn.h"

typedef enum
{
	REDIAL_NO,
	REDIAL_CALL,
	REDIAL_REGISTER_FIRST
} redial_t;

/* `asserted` is the response's P-Asserted-Identity, and `pcscf` what our P-CSCF
 * is known as. */
redial_t redial_judge(const ims3gpp_t *body, span_t asserted, span_t pcscf);

/* The Contact's sos URN if there is one, else the service that is known
 * already, else plain sos. */
void redial_choose_service(span_t contacts, urn_t *service);

#endif
