/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "contact_380.h"

/* TS 24.229 annexes B, L and U: GPRS over UTRAN, EPS and 5GS have emergency
 * bearers. Wi-Fi and fixed lines do not. */
static bool defines_emergency_bearers(const access_t *access)
{
	return pani_type_is_listed(access, SPAN("3GPP-UTRAN 3GPP-E-UTRAN 3GPP-NR"));
}

/* Only then does the phone know not to redial over IMS, where it would reach
 * the wrong PSAP without the sub-service. */
static bool may_omit_contact(
		const access_t *access, const contact_policy_t *policy)
{
	return defines_emergency_bearers(access)
		   && pani_type_is_listed(access, policy->no_bearer_access);
}

bool contact_380_is_wanted(const urn_t *urn, const access_t *access,
		const contact_policy_t *policy)
{
	if(!urn_has_subservice(urn))
		return policy->plain_sos;
	return !may_omit_contact(access, policy);
}
