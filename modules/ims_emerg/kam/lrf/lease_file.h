/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which numbers are leased, in `<key_file>.leases`. Each is there before anyone
 * is told of it, so that no restart can lead to its being leased twice. It
 * holds nothing of the caller. */
#ifndef IMS_EMERG_KAM_LRF_LEASE_FILE_H
#define IMS_EMERG_KAM_LRF_LEASE_FILE_H

#include <time.h>

#include "../../sip/span.h"

/* One process at a time may write. */
void lease_file_note(span_t number, span_t call_key, time_t until);

/* Those that have not run out. */
void lease_file_each(
		void (*visit)(span_t number, span_t call_key, time_t until));

#endif
