/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One lookup, in shared memory. A SIP worker fills in the question and hands it
 * over for good. */
#ifndef IMS_EMERG_KAM_HTTP_JOB_H
#define IMS_EMERG_KAM_HTTP_JOB_H

#include "../../body/held.h"
#include "../../rules/lost_question.h"
#include "../glue/suspension.h"
#include "../runtime/params.h"

typedef enum
{
	JOB_LOCATION,
	JOB_LOST
} job_kind_t;

/* What asks only whether the server is there. */
typedef enum
{
	CHECK_NONE,
	CHECK_BY_OPTIONS,
	CHECK_BY_QUESTION /* one that no caller has chosen */
} check_t;

#define JOB_MAX_URLS PARAMS_MAX_SERVERS

typedef struct job
{
	job_kind_t kind;
	check_t check;
	long deadline;			/* clock_ms() */
	char urls[2 * URL_MAX]; /* in the order of asking, parted by spaces */
	urn_t urn;
	lost_subject_t
			subject; /* its location is also a location server's answer */
	span_t document; /* that answer as it came, until `finish` returns */
	lost_uris_t uris;
	int status;		 /* of a check, as an exchange's */
	char fault[128]; /* empty if it succeeded */
	/* Runs in the HTTP process when it is over, either way. */
	void (*finish)(struct job *job);
	suspension_t call;
} job_t;

#endif
