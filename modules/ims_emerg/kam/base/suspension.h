/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Goes on with a suspended transaction in a route of the script. */
#ifndef IMS_EMERG_KAM_BASE_SUSPENSION_H
#define IMS_EMERG_KAM_BASE_SUSPENSION_H

#include "message.h"

typedef struct
{
	unsigned index, label;
	char route[64];
} suspension_t;

/* False, after logging it, if the script has no such route. */
bool suspension_set_route(suspension_t *point, span_t route);

/* Suspends the request's transaction, which must exist. */
bool suspension_begin(suspension_t *point, sip_msg_t *msg);

/* tm does nothing for a call that was cancelled or has moved on meanwhile. */
void suspension_resume(suspension_t *point);

#endif
