/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "transaction_timer.h"

static ticks_t ticks_of(long ms)
{
	return (ticks_t)((ms * TIMER_TICKS_HZ + 999) / 1000);
}

static ticks_t on_timer(ticks_t now, struct timer_ln *link, void *data)
{
	const transaction_timer_t *timer = data;
	tm_cell_t *t = timer->t;
	long pause;

	transaction_lock(t);
	pause = timer->step(t, timer->subject);
	transaction_unlock(t);
	if(pause > 0)
		return ticks_of(pause);
	/* Either of these may free the timer. */
	if(timer->on_done)
		timer->on_done(t, timer->subject);
	transaction_release(t);
	return 0;
}

void transaction_timer_start(transaction_timer_t *timer, long ms)
{
	atomic_inc(&timer->t->ref_count);
	timer_init(&timer->link, on_timer, timer, 0);
	timer_add(&timer->link, ticks_of(ms));
}
