/* SPDX-License-Identifier: GPL-2.0-or-later */
/* 3GPP-User-Location-Info (TS 29.061 16.4.7.2). */
#ifndef IMS_EMERG_BODY_USER_LOCATION_H
#define IMS_EMERG_BODY_USER_LOCATION_H

#include "../sip/pani.h"

typedef struct
{
	cell_id_t cell;
	/* TS 38.413 orders the digits of a three-digit MNC otherwise than TS 29.274
	 * does, and 5G cores write both. This is the MNC by the former. */
	uint16_t other_mnc;
} user_location_t;

/* Reads a CGI, an SAI, a TAI with an ECGI, or a 5GS TAI with an NCGI. False for
 * any other kind, and for one that is cut short or names no network. */
bool user_location_parse(span_t bytes, user_location_t *location);

/* Whether it is of a kind that is defined, but not one of those. */
bool user_location_is_other_kind(span_t bytes);

#endif
