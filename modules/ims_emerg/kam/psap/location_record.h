/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A caller's location as members of a flat JSON object. */
#ifndef IMS_EMERG_KAM_PSAP_LOCATION_RECORD_H
#define IMS_EMERG_KAM_PSAP_LOCATION_RECORD_H

#include "../../body/json_writer.h"
#include "../../body/location.h"
#include "../../sip/pani.h"
#include "../state/store.h"

typedef struct
{
	shape_t shape;
	cell_id_t cell;
	bool has_cell;
	span_t address, access_id;
} location_record_t;

/* The record's texts are valid until this function is called again. */
location_record_t location_record_of(
		const location_t *location, const access_t *access);

/* Adds the members that are known to an open object. */
void location_record_write(text_t *out, location_record_t record);

/* Removes the position and the address from a stored record, so that a new
 * location leaves nothing of the old. */
void location_record_clear(json_t *record);

#endif
