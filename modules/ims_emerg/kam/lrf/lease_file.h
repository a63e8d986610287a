/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which numbers are leased, in `<key_file>.leases`. Each is written as it is
 * given out, so that a restart does not lead to its being leased twice. It
 * holds nothing of the caller. */
#ifndef IMS_EMERG_KAM_LRF_LEASE_FILE_H
#define IMS_EMERG_KAM_LRF_LEASE_FILE_H

#include <time.h>

#include "../../sip/span.h"

void lease_file_note(span_t number, span_t call_key, time_t until);

/* Those that have not run out. */
void lease_file_each(
		void (*visit)(span_t number, span_t call_key, time_t until));

/* From mod_init, the main process's child_init, and mod_destroy. A process of
 * its own does the writing, so that no call waits for the disk. */
bool lease_file_init(void);
bool lease_file_fork(void);
void lease_file_destroy(void);

#endif
