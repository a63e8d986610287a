/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A job's requests to one server, and to those that it sends us on to. */
#ifndef IMS_EMERG_KAM_HTTP_EXCHANGE_H
#define IMS_EMERG_KAM_HTTP_EXCHANGE_H

#include "job.h"
#include "transfer.h"

typedef struct
{
	job_t *job;
	void *owner;
	span_t first_url; /* it lies in the job */
	bool is_over;
	/* Of the answer to its first request; 0 if none came, and -1 if that says
	 * nothing of the server. */
	int status;
	char fault[128]; /* empty if it has put its result in the job */

	CURLU *url;
	transfer_t *transfer;
	lost_question_t question;
	long began;
	int requests, questions;
	bool uses_get;
} exchange_t;

/* It may be over at once. NULL with no memory. */
exchange_t *exchange_begin(job_t *job, span_t url, void *owner);

/* The response's owner is the exchange, which this gives. */
exchange_t *exchange_continue(const response_t *response);

/* At any time. The job's `document` goes with it. */
void exchange_free(exchange_t *exchange);

/* Puts a mapping from the cache in the job, if there is one. */
bool exchange_take_cached(job_t *job, const lost_question_t *question);

#endif
