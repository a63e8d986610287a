/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Emergency service URNs (RFC 5031), and their test twins (RFC 6881). */
#ifndef IMS_EMERG_SIP_URN_H
#define IMS_EMERG_SIP_URN_H

#include "span.h"

#define URN_MAX 160
#define URN_SOS "urn:service:sos"

/* Always in the normal form: lower case, "urn:service:sos.police". */
typedef struct
{
	char text[URN_MAX];
} urn_t;

/* Reads a Request-URI in any form that phones send. A malformed or overlong
 * sub-service is dropped, for the call is an emergency all the same. */
bool urn_parse(span_t uri, urn_t *urn);

/* The digits of one that has a number for its service, as "urn:service:911". */
bool urn_parse_number(span_t uri, char *number, size_t size);

/* Reads an operator's name of a service: empty, "police", "sos.police" or a
 * URN, NENA's too. Strict: false if any part is malformed. */
bool urn_parse_name(span_t name, urn_t *urn);

bool urn_is_test(const urn_t *urn);
bool urn_has_subservice(const urn_t *urn);

/* Drops the last sub-service. False if there is none. */
bool urn_to_parent(urn_t *urn);

/* Whether a list of names has this service or one of its parents. */
bool urn_is_listed(const urn_t *urn, span_t names);

/* Whether such a name is in one of NENA's namespaces. */
bool urn_is_nenas(span_t name);

/* From one of NENA's kinds of agency to the service that a phone asks for. A
 * stand-in is not the one that is usually called first, as a federal agency.
 * False if it is that service already. */
bool urn_to_called_service(urn_t *urn, bool *is_stand_in);

#endif
