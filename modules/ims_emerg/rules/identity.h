/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which identities are asserted for a caller
 * (TS 24.229 5.2.6.3, 5.2.10.3). */
#ifndef IMS_EMERG_RULES_IDENTITY_H
#define IMS_EMERG_RULES_IDENTITY_H

#include "../sip/dial.h"
#include "../sip/text.h"

/* The first of the `registered` identities, a header's list, that any of the
 * `wanted` ones is; empty if none. */
span_t identity_match(span_t registered, span_t wanted);

/* The non-dialable number of a caller with no identity: 911 and the last seven
 * digits of the IMEI in its Contact, not counting the spare digit. */
bool identity_write_from_imei(text_t *out, span_t contact, span_t context);

/* Writes P-Asserted-Identity: the preferred identity if it is registered, else
 * the default one, together with the user's first of the other kind, SIP or
 * tel. */
void identity_write_asserted(text_t *out, span_t registered, span_t preferred);

/* The type code and serial number in a Contact's instance id. */
#define IDENTITY_IMEI_MAX 15
bool identity_read_imei(span_t contact, char imei[IDENTITY_IMEI_MAX]);

/* From what a PCRF knows: P-Asserted-Identity, where either may be empty, and
 * P-Associated-URI, which needs the IMSI. */
void identity_write_of_subscriber(text_t *out, span_t imsi, span_t msisdn);
void identity_write_associated(text_t *out, span_t imsi, span_t msisdn);

/* The number of the first tel URI in a header's list, else of the first SIP URI
 * that is a telephone number. Empty if there is none. */
span_t identity_callback_number(
		span_t identities, char number[DIAL_NUMBER_MAX]);

#endif
