/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lookups.h"

#include <stdlib.h>

#include "../runtime/clock.h"
#include "../runtime/stats.h"
#include "exchange.h"
#include "servers.h"

typedef struct lookup
{
	job_t *job;
	lookup_end_f *end;
	span_t url[JOB_MAX_URLS];
	exchange_t *exchange[JOB_MAX_URLS]; /* NULL unless it is running */
	size_t count, asked, running;
	long next_turn;
	struct lookup *next, **link;
} lookup_t;

static lookup_t *lookups;

static void set_fault(job_t *job, const char *fault)
{
	span_copy(span_of(fault), job->fault, sizeof(job->fault));
}

/* `winner` is the place of the exchange that gave the result, or 0. */
static void finish(lookup_t *lookup, size_t winner)
{
	job_t *job = lookup->job;

	if(job->uris.count
			|| (job->kind == JOB_LOCATION
					&& location_is_known(&job->subject.location)))
		job->fault[0] = '\0';
	/* One that was asked earlier has been too slow. */
	for(size_t i = 0; i < winner; i++)
		if(lookup->exchange[i] && lookup->exchange[i]->status < 0)
			servers_note(job->kind, lookup->url[i], 0, true);
	lookup->end(job);
	for(size_t i = 0; i < lookup->asked; i++)
		if(lookup->exchange[i])
			exchange_free(lookup->exchange[i]);
	if((*lookup->link = lookup->next))
		lookup->next->link = lookup->link;
	free(lookup);
}

static void ask_next(lookup_t *lookup);

static void conclude(lookup_t *lookup, exchange_t *exchange)
{
	job_t *job = lookup->job;
	size_t place = 0;

	while(lookup->exchange[place] != exchange)
		place++;
	job->status = exchange->status;
	set_fault(job, exchange->fault);
	if(!job->check)
		servers_note(job->kind, exchange->first_url, exchange->status,
				exchange->fault[0]);
	if(!exchange->fault[0]) {
		finish(lookup, place);
		return;
	}
	exchange_free(exchange);
	lookup->exchange[place] = NULL;
	lookup->running--;
	ask_next(lookup);
}

static void ask_next(lookup_t *lookup)
{
	long now = clock_ms();
	exchange_t *exchange = NULL;

	lookup->next_turn = LONG_MAX;
	for(; !exchange && lookup->asked < lookup->count; lookup->asked++)
		exchange = lookup->exchange[lookup->asked] =
				exchange_begin(lookup->job, lookup->url[lookup->asked], lookup);
	if(exchange && lookup->asked < lookup->count)
		lookup->next_turn =
				now
				+ (lookup->job->deadline - now)
						  / (long)(lookup->count - lookup->asked + 1);
	lookup->running += exchange != NULL;
	if(exchange && exchange->is_over)
		conclude(lookup, exchange);
	else if(!lookup->running)
		finish(lookup, 0);
}

static bool is_cached(job_t *job)
{
	lost_question_t question;

	if(job->kind != JOB_LOST || job->check)
		return false;
	lost_first_question(&job->subject, &job->urn, &question);
	return exchange_take_cached(job, &question);
}

void lookups_begin(job_t *job, lookup_end_f *end)
{
	lookup_t *lookup = is_cached(job) ? NULL : malloc(sizeof(*lookup));
	span_t urls = span_of(job->urls), url;

	job->status = -1;
	set_fault(job, job->uris.count ? "" : "no memory");
	if(!lookup) {
		end(job);
		return;
	}
	*lookup = (lookup_t){
			.job = job, .end = end, .next = lookups, .link = &lookups};
	if(lookups)
		lookups->link = &lookup->next;
	lookups = lookup;
	while(lookup->count < JOB_MAX_URLS && span_next_word(&urls, " ", &url)) {
		if(job->check || !servers_is_skipped(job->kind, url)) {
			lookup->url[lookup->count++] = url;
		} else {
			set_fault(job, "the server is failing, and is skipped");
			stats_count(STAT_lookups_skipped);
		}
	}
	ask_next(lookup);
}

void lookups_continue(const response_t *response)
{
	exchange_t *exchange = exchange_continue(response);

	if(exchange->is_over)
		conclude(exchange->owner, exchange);
}

long lookups_take_turns(long longest)
{
	long now = clock_ms();

	for(lookup_t *lookup = lookups, *next; lookup; lookup = next) {
		next = lookup->next;
		if(lookup->next_turn - now < longest)
			longest = lookup->next_turn > now ? lookup->next_turn - now : 0;
		if(lookup->next_turn <= now)
			ask_next(lookup);
	}
	return longest;
}
