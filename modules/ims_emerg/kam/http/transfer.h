/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One HTTP request and its answer. A kept connection may have been forgotten on
 * the way, so a request that gets no answer on one is sent again on a new one,
 * and the first answer counts. The monitor process resolves the host's name. */
#ifndef IMS_EMERG_KAM_HTTP_TRANSFER_H
#define IMS_EMERG_KAM_HTTP_TRANSFER_H

#include <curl/curl.h>

#include "../../sip/span.h"

typedef struct
{
	CURLU *url;
	const char *method; /* NULL for GET or, with a body, POST */
	struct curl_slist *headers;
	const char *body; /* or NULL */
	size_t max_answer;
	long deadline; /* clock_ms() */
	bool is_apart; /* it neither rests on a kept connection nor leaves one */
	void *owner;
} request_t;

typedef struct
{
	void *owner;
	const char *fault; /* NULL if an answer came whole */
	bool timed_out;
	int status;			  /* 0 if none came */
	const char *moved_to; /* or NULL */
	span_t body;
} response_t;

typedef struct transfer transfer_t;

bool transfers_init(void);

/* The URL and the headers must outlast it. NULL with no memory. */
transfer_t *transfer_start(const request_t *request);

/* At any time; it takes NULL too. Its response goes with it. */
void transfer_free(transfer_t *transfer);

/* Waits for the network, or for `wake` to be readable, and does what is due. */
void transfers_wait(int wake, long milliseconds);

/* False if no further one is over. */
bool transfers_next_done(response_t *response);

#endif
