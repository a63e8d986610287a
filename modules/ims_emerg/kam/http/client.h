/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The process that runs all HTTP lookups side by side, so that no SIP worker
 * ever waits for one. */
#ifndef IMS_EMERG_KAM_HTTP_CLIENT_H
#define IMS_EMERG_KAM_HTTP_CLIENT_H

#include "job.h"

/* Both do nothing unless a parameter allows some lookup. */
bool http_init(void);
bool http_fork(void);

/* For the monitor: has the hosts that the parameters name resolved. */
void http_keep_hosts(void);

/* A zeroed job, or NULL if `max_lookups` are under way. It must go to one of
 * the next two. */
job_t *http_new_job(void);
void http_submit(job_t *job);
void http_discard(job_t *job);

#endif
