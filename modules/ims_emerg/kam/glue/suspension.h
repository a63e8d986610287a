/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Goes on with a suspended transaction in a route of the script. */
#ifndef IMS_EMERG_KAM_GLUE_SUSPENSION_H
#define IMS_EMERG_KAM_GLUE_SUSPENSION_H

#include "transaction.h"

typedef struct
{
	transaction_id_t transaction;
	char route[64];
} suspension_t;

bool suspension_init(void);

/* Names the route to go on in. If the script has none of that name, it logs
 * that and is false. */
bool suspension_set_route(suspension_t *point, span_t route);

/* Suspends the request's transaction, which must exist. */
bool suspension_begin(suspension_t *point, sip_msg_t *msg);

/* The process that resumes a call does so by the call's deadline. Should it be
 * held up, tm's timer runs out this many milliseconds later. */
#define SUSPENSION_GRACE 250

/* `hand_over`, which may be NULL, runs just before the route, with the
 * transaction locked and its XAVPs in place. tm does nothing for a call that
 * was cancelled or has moved on meanwhile. */
typedef void hand_over_f(sip_msg_t *msg, const void *result);
void suspension_resume(
		suspension_t *point, hand_over_f *hand_over, const void *result);

#endif
