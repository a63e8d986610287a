/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs a step for a transaction again and again, in Kamailio's slow timer
 * process, and keeps the transaction from being freed meanwhile. */
#ifndef IMS_EMERG_KAM_GLUE_TRANSACTION_TIMER_H
#define IMS_EMERG_KAM_GLUE_TRANSACTION_TIMER_H

#include "core/timer.h"

#include "transaction.h"

/* Runs with the transaction locked. Gives the milliseconds until it is to run
 * again, or 0 when it is done. A step of the wall clock makes it run early. */
typedef long transaction_step_f(tm_cell_t *t, void *subject);

typedef struct
{
	struct timer_ln link;
	tm_cell_t *t;
	transaction_step_f *step;
	void *subject;
	/* Runs after the last step, with no lock. It may be NULL. */
	void (*on_done)(tm_cell_t *t, void *subject);
} transaction_timer_t;

/* Set all members but `link` first. The timer must lie in shared memory until
 * it is done. This allocates nothing, and cannot fail. */
void transaction_timer_start(transaction_timer_t *timer, long ms);

#endif
