/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which body part gives the caller's location. */
#ifndef IMS_EMERG_RULES_LOCATION_PART_H
#define IMS_EMERG_RULES_LOCATION_PART_H

#include "../body/location.h"
#include "../body/pidf_whole.h"
#include "../sip/multipart.h"

/* Tries the parts that the Geolocation values name, then any other PIDF-LO
 * part. `cause` is NULL unless some location was there, or promised, and could
 * not be used. */
void location_part_read(span_t geolocation, const parts_t *parts,
		location_t *location, const char **cause);

/* The documents that it comes from, as for pidf_whole_write(). */
xmlNode *location_part_whole(span_t geolocation, const parts_t *parts);

#endif
