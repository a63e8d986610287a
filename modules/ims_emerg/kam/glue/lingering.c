/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lingering.h"

#include "core/timer.h"

#include "modules.h"

/* RFC 3261 Timers B and H. */
#define LONGEST_S 32

typedef struct
{
	struct timer_ln timer;
	ticks_t began;
	tm_cell_t *t;
	lingering_test_f *is_needed;
	const void *subject;
} lingering_t;

/* tm has turned the parameter into ticks. */
static ticks_t wait_ticks(void)
{
	static int ticks;

	if(!ticks)
		ticks = module_number_parameter("tm", "wt_timer");
	return ticks > 0 ? (ticks_t)ticks : 1;
}

/* tm starts the wait timer only if that is not marked as running. False if it
 * is marked already. */
static bool block_wait_timer(tm_cell_t *t)
{
	unsigned before = __atomic_fetch_or(
			&t->wait_timer.flags, F_TIMER_ACTIVE, __ATOMIC_SEQ_CST);

	return !(before & F_TIMER_ACTIVE);
}

/* The transaction has had its wait, so tm's own is cut to one tick. */
static void hand_back(tm_cell_t *t)
{
	if(!t->wait_timer.next)
		timer_reinit(&t->wait_timer);
	tm_api.t_release_transaction(t);
	if(timer_del(&t->wait_timer) == 0) {
		timer_reinit(&t->wait_timer);
		timer_add(&t->wait_timer, 1);
	}
	transaction_release(t);
}

static ticks_t on_timer(ticks_t now, struct timer_ln *timer, void *data)
{
	lingering_t *lingering = data;
	tm_cell_t *t = lingering->t;
	ticks_t age = get_ticks_raw() - lingering->began;
	bool stays;

	transaction_lock(t);
	stays = age < S_TO_TICKS(LONGEST_S)
			&& lingering->is_needed(t, lingering->subject);
	transaction_unlock(t);
	if(stays)
		return S_TO_TICKS(2);
	hand_back(t);
	shm_free(lingering);
	return 0;
}

void lingering_begin(
		tm_cell_t *t, lingering_test_f *is_needed, const void *subject)
{
	lingering_t *lingering;

	if(t->wait_timer.flags & F_TIMER_ACTIVE)
		return;
	lingering = shm_malloc(sizeof(*lingering));
	if(!lingering)
		return;
	if(!block_wait_timer(t)) {
		shm_free(lingering);
		return;
	}
	*lingering = (lingering_t){.began = get_ticks_raw(),
			.t = t,
			.is_needed = is_needed,
			.subject = subject};
	atomic_inc(&t->ref_count);
	timer_init(&lingering->timer, on_timer, lingering, 0);
	timer_add(&lingering->timer, wait_ticks());
}
