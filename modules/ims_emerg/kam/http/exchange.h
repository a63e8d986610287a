/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The HTTP requests of one job: HELD, then a plain GET; or LoST; and their
 * redirects. */
#ifndef IMS_EMERG_KAM_HTTP_EXCHANGE_H
#define IMS_EMERG_KAM_HTTP_EXCHANGE_H

#include <curl/curl.h>

#include "job.h"

/* Each of these either leaves a transfer running in `multi`, or has ended the
 * job and gives it back, for the caller to finish. */
job_t *exchange_begin(CURLM *multi, job_t *job);
job_t *exchange_continue(CURLM *multi, CURL *done, CURLcode result);

#endif
