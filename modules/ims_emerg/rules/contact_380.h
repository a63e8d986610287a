/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a 380 (Alternative Service) holds (TS 24.229 5.2.10.5). */
#ifndef IMS_EMERG_RULES_CONTACT_380_H
#define IMS_EMERG_RULES_CONTACT_380_H

#include "../sip/pani.h"
#include "../sip/urn.h"

typedef struct
{
	/* Access types over which the core supports no emergency bearers, and the
	 * operator wants no Contact. */
	span_t no_bearer_access;
	/* Name plain urn:service:sos too. */
	bool plain_sos;
} contact_policy_t;

bool contact_380_is_wanted(const urn_t *urn, const access_t *access,
		const contact_policy_t *policy);

#endif
