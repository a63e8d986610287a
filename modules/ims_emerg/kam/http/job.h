/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One lookup, in shared memory. A SIP worker fills in the question and hands it
 * over for good. */
#ifndef IMS_EMERG_KAM_HTTP_JOB_H
#define IMS_EMERG_KAM_HTTP_JOB_H

#include "../../body/held.h"
#include "../../body/lost.h"
#include "../base/suspension.h"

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

typedef struct job
{
	job_kind_t kind;
	check_t check;
	int status;	   /* of the answer to its first request; 0 if none came, -1 if
					  that says nothing of the server */
	long deadline; /* clock_ms() */
	char url[URL_MAX];
	urn_t urn;
	location_t location; /* LoST's question, and a location server's answer */
	lost_uris_t uris;
	char fault[128]; /* empty if it succeeded */
	/* Runs in the HTTP process when it is over, either way. */
	void (*finish)(struct job *job);
	suspension_t call;
} job_t;

#endif
