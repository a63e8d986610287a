/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a message says, each part worked out on first use and kept for as long
 * as this process handles that message. */
#ifndef IMS_EMERG_KAM_MESSAGE_FACTS_H
#define IMS_EMERG_KAM_MESSAGE_FACTS_H

#include "../../body/location.h"
#include "../../sip/pani.h"
#include "message.h"

typedef enum
{
	FACT_EMERGENCY = 1,
	FACT_ACCESS = 2,
	FACT_PARTS = 4,
	FACT_LOCATION = 8,
	FACT_COUNTED = 16,
	FACT_ADMITTED = 32,
	FACT_WATCHED = 64
} fact_t;

/* True only the first time that this fact is asked for about this message. */
bool facts_first_use(const sip_msg_t *msg, fact_t what);

const access_t *facts_access(sip_msg_t *msg);

/* An access entry that the network itself has given us. It counts as part of
 * the request for as long as its transaction lasts. */
bool facts_set_network_access(span_t entry);
span_t facts_network_access(void);

const parts_t *facts_parts(sip_msg_t *msg);

/* The location in the body. `cause`, which may be NULL, is as for
 * location_part_read(). */
const location_t *facts_location(sip_msg_t *msg, const char **cause);

/* All Geolocation values as one list. */
span_t facts_geolocation(sip_msg_t *msg);

/* Whether the location may be routed by. */
bool facts_location_allowed(sip_msg_t *msg);

#endif
