/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the watch keeps in each call. */
#ifndef IMS_EMERG_KAM_CALL_WATCH_STATE_H
#define IMS_EMERG_KAM_CALL_WATCH_STATE_H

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
	bool has_repeated_answer;
	struct watched_branch
	{
		int number;
		long sent_at, responded_at, repeated_at;
		long silence; /* milliseconds that it has for any response */
		/* When its hop was given a burst of probes. */
		long doubted_at;
	} branch;
} watch_t;

#endif
