/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lingering.h"

#include "../runtime/clock.h"
#include "modules.h"
#include "transaction_timer.h"

#define PAUSE_MS 1000

typedef struct
{
	transaction_timer_t timer;
	long began;
	lingering_plan_t plan;
} lingering_t;

/* tm has turned its parameter into ticks. */
static long usual_wait(void)
{
	static long ms;

	if(!ms)
		ms = TICKS_TO_MS((long)module_number_parameter("tm", "wt_timer"));
	return ms > 0 ? ms : 1;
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
static void hand_back(tm_cell_t *t, void *lingering)
{
	if(!t->wait_timer.next)
		timer_reinit(&t->wait_timer);
	tm_api.t_release_transaction(t);
	if(timer_del(&t->wait_timer) == 0) {
		timer_reinit(&t->wait_timer);
		timer_add(&t->wait_timer, 1);
	}
	shm_free(lingering);
}

static long step(tm_cell_t *t, void *subject)
{
	const lingering_t *lingering = subject;
	const lingering_plan_t *plan = &lingering->plan;
	long age = clock_ms() - lingering->began;

	if(age + TM_TICK_MS < usual_wait())
		return usual_wait() - age;
	if(age < LONGEST_LINGERING && plan->is_needed(t, plan->subject))
		return PAUSE_MS;
	plan->on_end(t);
	return 0;
}

void lingering_begin(tm_cell_t *t, lingering_plan_t plan)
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
	*lingering = (lingering_t){.timer = {.t = t,
									   .step = step,
									   .subject = lingering,
									   .on_done = hand_back},
			.began = clock_ms(),
			.plan = plan};
	transaction_timer_start(&lingering->timer, usual_wait());
}
