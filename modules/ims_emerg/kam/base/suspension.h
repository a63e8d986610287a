/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Goes on with a suspended transaction in a route of the script. */
#ifndef IMS_EMERG_KAM_BASE_SUSPENSION_H
#define IMS_EMERG_KAM_BASE_SUSPENSION_H

#include "message.h"

typedef struct
{
	unsigned index, label;
	char route[64];
} resume_t;

/* False, after logging it, if the script has no such route. */
bool resume_set_route(resume_t *point, span_t route);

/* Suspends the request's transaction, which must exist. */
bool resume_suspend(resume_t *point, sip_msg_t *msg);

/* tm does nothing for a call that was cancelled or has moved on meanwhile. */
void resume_now(resume_t *point);

#endif
