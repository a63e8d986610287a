/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Contact header of a REGISTER, of its 200, and of a 3xx. */
#ifndef IMS_EMERG_SIP_CONTACT_H
#define IMS_EMERG_SIP_CONTACT_H

#include "span.h"

typedef struct
{
	span_t uri;
	bool sos;	  /* an emergency registration (TS 24.229 7.2A.13) */
	long expires; /* seconds */
} contact_value_t;

/* `expires` is the Expires header, which holds if the contact has no such
 * parameter. */
contact_value_t contact_parse(span_t value, span_t expires);

/* Gives the URIs of the best values, highest `q` first and else in order, and
 * how many there are. */
#define CONTACT_MAX_RANKED 16
size_t contact_rank(span_t list, span_t uris[CONTACT_MAX_RANKED]);

/* For how long the registrar's 200 grants a contact; 0 if it is not among those
 * listed. */
long contact_granted(
		const contact_value_t *asked, span_t listed, span_t expires);

#endif
