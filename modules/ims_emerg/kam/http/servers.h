/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which HTTP servers keep failing, so that calls do not wait for them. It
 * belongs to the HTTP process. */
#ifndef IMS_EMERG_KAM_HTTP_SERVERS_H
#define IMS_EMERG_KAM_HTTP_SERVERS_H

#include "job.h"

void servers_init(void);
bool servers_is_skipped(job_kind_t kind, span_t url);

/* Takes note of a call's exchange that is over. */
void servers_note(job_kind_t kind, span_t url, int status, bool has_fault);

/* The next check that is due, or NULL. It is run and finished as any job is. */
job_t *servers_next_check(void);

#endif
