/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the E-CSCF lists of a call, before it is JSON. */
#ifndef IMS_EMERG_KAM_ECSCF_CALL_RECORD_H
#define IMS_EMERG_KAM_ECSCF_CALL_RECORD_H

#include "../../rules/choose.h"
#include "../psap/location_record.h"

typedef struct
{
	span_t call_id, caller_tag, service, caller, psap, row, icid,
			charging_vector, charging_addresses, lrf_ioi, lrf_try;
	location_record_t location;
	source_t source;
	long started;
	unsigned dialog, tell_lrf;
} call_record_t;

/* A copy that holds its texts, in one block of shared memory; or NULL. */
call_record_t *call_record_copy(const call_record_t *record);

/* An object that is still open, as for store_put_text(). */
void call_record_write(text_t *out, const call_record_t *record);

#endif
