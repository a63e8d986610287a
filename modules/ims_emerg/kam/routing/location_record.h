/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A caller's location as members of a flat JSON object. */
#ifndef IMS_EMERG_KAM_ROUTING_LOCATION_RECORD_H
#define IMS_EMERG_KAM_ROUTING_LOCATION_RECORD_H

#include "../../body/json_writer.h"
#include "../../body/location.h"
#include "../../sip/pani.h"
#include "../state/store.h"

/* Writes what is known. */
void location_record_write(
		text_t *out, const location_t *location, const access_t *access);

/* Before a record takes in a new location, which replaces all of the old. */
void location_record_clear(json_t *record);

#endif
