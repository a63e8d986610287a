/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the network takes a caller to be. */
#ifndef IMS_EMERG_KAM_CALL_CALL_LOCATION_H
#define IMS_EMERG_KAM_CALL_CALL_LOCATION_H

#include "core/parser/msg_parser.h"

#include "../../rules/choose.h"
#include "../../sip/multipart.h"

/* A location that a server or the script has given. It takes the place of the
 * request's own for as long as the transaction lasts. */
typedef struct
{
	location_t location;
	bool is_from_script;
	char document[]; /* the PIDF-LO that a server sent; or empty */
} given_location_t;

bool call_location_give(
		const location_t *location, bool is_from_script, span_t document);

/* The location that was given last, or NULL. */
const given_location_t *call_location_given(void);

/* The location that a call is routed by. `fault` may be NULL. */
const location_t *call_location(sip_msg_t *msg, const char **fault);

/* The position that the tables have for the caller's cell or access id. */
estimate_t call_location_estimate(sip_msg_t *msg, const urn_t *urn);

/* Writes the best that is known as PIDF-LO: the given location, the request's
 * own, or that estimate. False if there is none. */
bool call_location_write(text_t *out, sip_msg_t *msg, const urn_t *urn);

/* Adds that PIDF-LO to the body, and names it first in Geolocation. False if no
 * more than a country is known. */
bool call_location_attach(sip_msg_t *request, const urn_t *urn);

#endif
