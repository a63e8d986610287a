/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "attempt.h"

#include "../runtime/clock.h"
#include "../runtime/log_limit.h"

const char *const attempt_outcome_names[] = {[ATTEMPT_OPEN] = "abandoned",
		[ATTEMPT_ANSWERED] = "answered",
		[ATTEMPT_SILENT] = "timeout",
		[ATTEMPT_UNREACHABLE] = "unreachable",
		[ATTEMPT_FAILED] = "failed"};

span_t target_last_route(const target_text_t *to)
{
	return span_starts(to->uri, "tel:") ? to->bgcf : to->uri;
}

span_t target_next_hop(const target_text_t *to)
{
	return to->ibcf.len ? to->ibcf : target_last_route(to);
}

void target_write_routes(text_t *routes, const target_text_t *to)
{
	if(to->ibcf.len)
		uri_add_route(routes, to->ibcf);
	uri_add_route(routes, target_last_route(to));
}

attempt_t *attempt_insert(arena_t *arena, attempt_t **list, attempt_t *after,
		const target_text_t *to)
{
	enum
	{
		TEXTS = sizeof(*to) / sizeof(span_t)
	};
	attempt_t **link = after ? &after->next : list;
	attempt_t *attempt;
	size_t size = sizeof(*attempt);
	span_t texts[TEXTS];
	char *next;

	/* A target is nothing but spans, so it is copied as an array of them. */
	memcpy(texts, to, sizeof(texts));
	for(size_t i = 0; i < TEXTS; i++)
		size += texts[i].len + 1;
	attempt = arena_take(arena, size);
	if(!attempt) {
		LOG_LIMITED(LOG_NO_MEMORY, LM_ERR, "no shared memory for an attempt\n");
		return NULL;
	}
	next = (char *)(attempt + 1);
	for(size_t i = 0; i < TEXTS; i++) {
		span_copy(texts[i], next, texts[i].len + 1);
		texts[i].s = next;
		next += texts[i].len + 1;
	}
	while(!after && *link)
		link = &(*link)->next;
	*attempt = (attempt_t){.next = *link, .delay = -1};
	memcpy(&attempt->to, texts, sizeof(texts));
	*link = attempt;
	return attempt;
}

static unsigned rank_of(const attempt_t *attempt)
{
	return failover_rank(attempt->tier, attempt->health);
}

void attempt_sort(attempt_t **list)
{
	attempt_t *unsorted = *list;

	*list = NULL;
	while(unsorted) {
		attempt_t *attempt = unsorted, **link = list;

		unsorted = attempt->next;
		while(*link && rank_of(*link) <= rank_of(attempt))
			link = &(*link)->next;
		attempt->next = *link;
		*link = attempt;
	}
}

void attempt_move_up(attempt_t **list, attempt_t *before, attempt_t *attempt)
{
	attempt_t **place = before ? &before->next : list, **link = place;

	while(*link != attempt)
		link = &(*link)->next;
	*link = attempt->next;
	attempt->next = *place;
	*place = attempt;
}

static void note_delay(attempt_t *attempt)
{
	if(attempt->delay < 0)
		attempt->delay = clock_ms() - attempt->started;
}

void attempt_note_ringing(attempt_t *attempt)
{
	if(!attempt || attempt->outcome != ATTEMPT_OPEN)
		return;
	note_delay(attempt);
	attempt->rang_at = clock_ms();
	attempt->status = 0;
}

void attempt_note_outcome(
		attempt_t *attempt, attempt_outcome_t outcome, int status)
{
	if(!attempt || attempt->outcome != ATTEMPT_OPEN)
		return;
	note_delay(attempt);
	attempt->outcome = outcome;
	attempt->status = status;
}
