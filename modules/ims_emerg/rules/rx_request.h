/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AVPs of our requests to a PCRF, but for the session's id and our origin
 * (TS 29.214 A.5, A.10.2). */
#ifndef IMS_EMERG_RULES_RX_REQUEST_H
#define IMS_EMERG_RULES_RX_REQUEST_H

#include "../sip/urn.h"
#include "bearer.h"

#define RX_REQUEST_MAX 8192

/* What a session is for. */
typedef struct
{
	subnet_t phone;
	urn_t urn;
	char icid[64]; /* may be empty */
	bool wants_location, wants_identities;
} rx_subject_t;

typedef struct
{
	span_t realm, host; /* the host may be empty */
} rx_destination_t;

void rx_write_aar(text_t *out, rx_destination_t to, const rx_subject_t *subject,
		const bearer_t *bearer, unsigned priority, bool is_initial);
void rx_write_str(text_t *out, rx_destination_t to);

#endif
