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

hop_t *hop_insert(
		arena_t *arena, hop_t **list, hop_t *after, const target_text_t *to)
{
	enum
	{
		TEXTS = sizeof(*to) / sizeof(span_t)
	};
	hop_t **link = after ? &after->next : list, *hop;
	size_t size = sizeof(*hop);
	span_t texts[TEXTS];
	char *next;

	memcpy(texts, to, sizeof(texts));
	for(size_t i = 0; i < TEXTS; i++)
		size += texts[i].len + 1;
	if(!(hop = arena_take(arena, size))) {
		LOG_LIMITED(LOG_NO_MEMORY, LM_ERR, "no shared memory for a next hop\n");
		return NULL;
	}
	next = (char *)(hop + 1);
	for(size_t i = 0; i < TEXTS; i++) {
		span_copy(texts[i], next, texts[i].len + 1);
		texts[i].s = next;
		next += texts[i].len + 1;
	}
	while(!after && *link)
		link = &(*link)->next;
	*hop = (hop_t){.next = *link, .delay = -1};
	memcpy(&hop->to, texts, sizeof(texts));
	*link = hop;
	return hop;
}

void hop_sort(hop_t **list)
{
	hop_t *rest = *list, *hop;

	for(*list = NULL; (hop = rest);) {
		hop_t **link = list;
		rest = hop->next;
		while(*link
				&& failover_rank((*link)->tier, (*link)->health)
						   <= failover_rank(hop->tier, hop->health))
			link = &(*link)->next;
		hop->next = *link;
		*link = hop;
	}
}

void hop_note_outcome(hop_t *hop, hop_outcome_t outcome, int status)
{
	if(!hop || hop->outcome != HOP_OPEN)
		return;
	if(hop->delay < 0)
		hop->delay = clock_ms() - hop->started;
	hop->has_rung = hop->has_rung || outcome == HOP_OPEN;
	hop->outcome = outcome;
	hop->status = outcome == HOP_OPEN ? 0 : status;
}
