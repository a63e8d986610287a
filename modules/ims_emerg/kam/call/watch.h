/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the time of an emergency INVITE, in place of tm's timers. It ends each
 * attempt whose turn is over, and makes up for datagrams that SIP itself would
 * not send again. It takes no memory, and goes by the monotonic clock. */
#ifndef IMS_EMERG_KAM_CALL_WATCH_H
#define IMS_EMERG_KAM_CALL_WATCH_H

#include "../glue/transaction_timer.h"

/* Times are clock_ms(), and 0 for not yet. */
typedef struct
{
	transaction_timer_t timer;
	/* tm's max_inv_lifetime ends then. */
	long lifetime_ends;
	long cancelled_at, answered_at;
	/* Since then it has had neither an open branch nor a final answer. */
	long idle_since;
	/* When the branches that were given up on get their next CANCEL. */
	long cancel_at;
	/* The caller's first 18x, and when it is sent again. */
	long ringing_since, repeat_ringing_at;
	struct watched_branch
	{
		int number;
		long sent_at, responded_at, repeated_at;
		long silence; /* milliseconds that it has for any response */
		/* When its hop was given a burst of probes. */
		long doubted_at;
	} branch;
} watch_t;

struct call;

/* Call it as each branch of the current attempt is built. It does nothing for
 * an attempt with no turn, which is any but an emergency INVITE's. */
void watch_branch(struct call *call, tm_cell_t *t);

#endif
