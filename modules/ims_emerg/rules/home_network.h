/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A subscriber's home network, and the names that TS 23.003 13 makes of it. */
#ifndef IMS_EMERG_RULES_HOME_NETWORK_H
#define IMS_EMERG_RULES_HOME_NETWORK_H

#include "../sip/text.h"

typedef struct
{
	uint16_t mcc, mnc;
} plmn_t;

/* From the host of a SIP URI: "ims.mnc001.mcc262.3gppnetwork.org". */
bool home_network_of_uri(span_t uri, plmn_t *network);

/* Writes the temporary public user identity of an IMSI, with no brackets. */
void home_network_write_identity(text_t *out, span_t imsi);

/* The same for the SIP URI of an MSISDN. */
void home_network_write_number(text_t *out, span_t imsi, span_t msisdn);

#endif
