/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a PCRF says in an answer, an RAR or an ASR (TS 29.214 5.6). */
#ifndef IMS_EMERG_BODY_RX_REPORT_H
#define IMS_EMERG_BODY_RX_REPORT_H

#include "rx_dictionary.h"
#include "user_location.h"

#define RX_HOST_MAX 256

/* Digits; each is empty if it is not known. */
typedef struct
{
	char msisdn[16], imsi[16];
	char imei[15]; /* its type code and serial number */
} subscriber_t;

typedef struct
{
	long result; /* an experimental one too; 0 if there is none */
	char host[RX_HOST_MAX];
	subscriber_t subscriber;

	bool has_location;
	user_location_t location;
	bool ends_location_wait; /* it has reported, or says that it will not */

	/* A bit for each media component, from 0, that has no bearer. */
	unsigned lost_components;

	bool is_flawed; /* a part that could not be read is left out */
} rx_report_t;

void rx_report_parse(span_t avps, rx_report_t *report);

#endif
