/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "claims.h"

/* TS 24.229 4.4 and 7.2, RFC 3327, 3608, 4412 and 6809; the last three are
 * ours.
 */
static const char *const of_network[] = {"Attestation-Info", "Feature-Caps",
		"Origination-Id", "Path", "Priority-Share", "Priority-Verstat",
		"Relayed-Charge", "Remote-Party-ID", "Resource-Priority",
		"Resource-Share", "Response-Source", "Restoration-Info",
		"Service-Interact-Info", "Service-Route", "Emergency-Call",
		"Emergency-Deadline", "Emergency-Try"};

/* Of the private headers (RFC 3325, 5503, 7315 and others) these are a phone's.
 * So one that we do not know is the network's. */
static const char *const private_of_phone[] = {"P-Access-Network-Info",
		"P-Answer-State", "P-Last-Access-Network-Info", "P-Preferred-Identity",
		"P-Preferred-Service"};

static bool is_among(span_t name, const char *const *names, size_t count)
{
	for(size_t i = 0; i < count; i++)
		if(char_lower(name.s[0]) == char_lower(names[i][0])
				&& span_is(name, names[i]))
			return true;
	return false;
}

bool claim_is_the_networks(span_t name, span_t value)
{
	if(!name.len)
		return false;
	/* RFC 5009: any other value authorises early media. */
	if(span_is(name, "P-Early-Media"))
		return !span_is(value, "supported");
	/* RFC 7090 */
	if(span_is(name, "Priority"))
		return span_holds(value, "psap-callback");
	if(span_starts(name, "P-"))
		return !is_among(name, private_of_phone, COUNT_OF(private_of_phone));
	return is_among(name, of_network, COUNT_OF(of_network));
}
