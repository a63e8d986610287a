/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "clock_steps.h"

#include <stdatomic.h>

#include "core/locking.h"
#include "core/mem/shm_mem.h"
#include "core/timer.h"

#include "../glue/htable_cells.h"
#include "../runtime/clock.h"
#include "signing.h"

#define RECENT_MS 30000
/* The sum of the steps is rounded, so it may waver by a second. */
#define LEAST_STEP 2

static struct
{
	gen_lock_t lock;
	atomic_long followed; /* the steps by which the cells have been moved */
	atomic_long recent_until;
	struct timer_ln timer;
} * shared;

static str *tables;
static size_t table_count;

void clock_steps_follow(void)
{
	long step;

	if(labs(clock_steps() - shared->followed) < LEAST_STEP)
		return;
	lock_get(&shared->lock);
	step = clock_steps() - shared->followed;
	if(labs(step) >= LEAST_STEP) {
		LM_WARN("the wall clock was stepped by %ld s\n", step);
		for(size_t i = 0; i < table_count; i++)
			htable_move_expiries(&tables[i], step);
		if(step > 0)
			shared->recent_until = clock_ms() + RECENT_MS;
		shared->followed += step;
	}
	lock_release(&shared->lock);
}

/* A fast timer runs before htable's own sweep of the same tick. After a jump,
 * Kamailio goes through each tick that it has skipped, and this leaves them
 * out.
 */
static ticks_t on_tick(ticks_t tick, struct timer_ln *timer, void *unused)
{
	clock_steps_follow();
	return get_ticks_raw() - tick + 1;
}

bool clock_steps_init(str *names, size_t count)
{
	tables = names;
	table_count = count;
	shared = shm_mallocxz(sizeof(*shared));
	if(!shared || !lock_init(&shared->lock))
		return false;
	timer_init(&shared->timer, on_tick, NULL, F_TIMER_FAST);
	return timer_add(&shared->timer, 1) == 0;
}

bool clock_steps_are_recent(void)
{
	clock_steps_follow();
	return clock_ms() < shared->recent_until;
}

static json_int_t this_run(void)
{
	return (uint32_t)signing_boot_id();
}

void clock_steps_stamp(json_t *record)
{
	json_object_set_new(record, "clock",
			json_pack("[I,I]", this_run(), (json_int_t)shared->followed));
}

static bool names_an_end(const char *name)
{
	return strcmp(name, "until") == 0 || strcmp(name, "ends") == 0
		   || strcmp(name, "pointers_end") == 0;
}

static void move_ends(json_t *value, long seconds)
{
	const char *name;
	json_t *member;
	size_t i;

	json_array_foreach(value, i, member) {
		move_ends(member, seconds);
	}
	json_object_foreach(value, name, member) {
		if(json_is_integer(member) && names_an_end(name))
			json_integer_set(member, json_integer_value(member) + seconds);
		else
			move_ends(member, seconds);
	}
}

/* A record of another run or node may be from before our steps or after them.
 * It is given the longer life, which its cell's expiry limits. */
void clock_steps_correct(json_t *record)
{
	const json_t *stamp = json_object_get(record, "clock");
	long seconds = shared->followed;

	if(json_integer_value(json_array_get(stamp, 0)) == this_run())
		seconds -= (long)json_integer_value(json_array_get(stamp, 1));
	else if(seconds < 0)
		seconds = 0;
	json_object_del(record, "clock");
	if(seconds)
		move_ends(record, seconds);
}
