/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "attempt.h"

#include "../runtime/clock.h"
#include "../runtime/log_limit.h"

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
	attempt_t **link = after ? &after->next : list, *attempt;
	size_t size = sizeof(*attempt);
	span_t texts[TEXTS];
	char *next;

	memcpy(texts, to, sizeof(texts));
	for(size_t i = 0; i < TEXTS; i++)
		size += texts[i].len + 1;
	if(!(attempt = arena_take(arena, size))) {
		LOG_LIMITED(LOG_NO_MEMORY, LM_ERR, "no shared memory for a next hop\n");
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

void attempt_sort(attempt_t **list)
{
	attempt_t *rest = *list, *attempt;

	for(*list = NULL; (attempt = rest);) {
		attempt_t **link = list;
		rest = attempt->next;
		while(*link
				&& failover_rank((*link)->tier, (*link)->health)
						   <= failover_rank(attempt->tier, attempt->health))
			link = &(*link)->next;
		attempt->next = *link;
		*link = attempt;
	}
}

void attempt_note_outcome(
		attempt_t *attempt, attempt_outcome_t outcome, int status)
{
	if(!attempt || attempt->outcome != ATTEMPT_OPEN)
		return;
	if(attempt->delay < 0)
		attempt->delay = clock_ms() - attempt->started;
	attempt->has_rung = attempt->has_rung || outcome == ATTEMPT_OPEN;
	attempt->outcome = outcome;
	attempt->status = outcome == ATTEMPT_OPEN ? 0 : status;
}
