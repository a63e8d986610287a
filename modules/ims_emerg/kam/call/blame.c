/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "blame.h"

#include <sys/param.h>

#include "../runtime/shared_map.h"
#include "admission.h"

/* One caller can have any call refused, by what it sends. */
#define CALLERS_REFUSED 3
/* A turn that the deadline has cut to less says little of the hop. */
#define FAIR_TURN 700

/* The callers that one hop has refused since its last 2xx. */
typedef struct
{
	uint64_t caller[CALLERS_REFUSED];
	size_t count;
} run_t;

static shared_map_t *runs;

bool blame_init(void)
{
	runs = map_new(sizeof(run_t));
	return runs != NULL;
}

static void add_caller(run_t *run, uint64_t caller)
{
	for(size_t i = 0; i < run->count; i++)
		if(run->caller[i] == caller)
			return;
	run->caller[run->count++] = caller;
}

/* True if this refusal completes a run, which then begins anew. */
static bool note_refusal(const attempt_t *attempt, uint64_t caller)
{
	bool is_complete = false;
	run_t *run;

	map_lock(runs);
	run = map_find_or_add(runs, attempt->to.uri);
	if(run) {
		add_caller(run, caller);
		is_complete = run->count == CALLERS_REFUSED;
	}
	if(is_complete)
		map_remove(runs, run);
	map_unlock(runs);
	return is_complete;
}

static bool was_cut_short(const attempt_t *attempt)
{
	long turn = attempt->turn_ends - attempt->started;

	if(attempt->was_mute)
		return turn < attempt->patience.silence;
	return turn < attempt->patience.progress;
}

static blame_t blame_timeout(const attempt_t *attempt)
{
	long fair = MIN(FAIR_TURN,
			MIN(attempt->patience.silence, attempt->patience.progress));

	if(attempt->rang_at || attempt->turn_ends - attempt->started < fair)
		return BLAME_NONE;
	if(attempt->was_mute && !attempt->was_alive)
		return BLAME_IS_MUTE;
	/* The last resort may only be slow. Were it held to stall as well, the next
	 * call would try all in the same order, and fail as this one has. */
	if((attempt->is_last || attempt->is_default) && was_cut_short(attempt))
		return BLAME_NONE;
	return BLAME_STALLS;
}

blame_t blame_failure(
		const call_t *call, const attempt_t *attempt, sip_msg_t *request)
{
	if(!request || !call_has_deadline(call, request) || attempt->is_lookup)
		return BLAME_NONE;
	if(attempt->outcome == ATTEMPT_SILENT)
		return blame_timeout(attempt);
	if(attempt->was_mute)
		return BLAME_IS_MUTE;
	if(attempt->outcome != ATTEMPT_ANSWERED || attempt->ends_call)
		return BLAME_NONE;
	/* A redirection is no fault, and a hop need not take test calls. */
	if(attempt->status / 100 == 3 || call_is_test(call))
		return BLAME_NONE;
	return note_refusal(attempt, admission_caller(request)) ? BLAME_REFUSES
															: BLAME_NONE;
}

void blame_note_answer(const attempt_t *attempt)
{
	run_t *run;

	if(!map_count(runs))
		return;
	map_lock(runs);
	run = map_find(runs, attempt->to.uri);
	if(run)
		map_remove(runs, run);
	map_unlock(runs);
}
