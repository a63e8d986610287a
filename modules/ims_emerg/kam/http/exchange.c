/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "exchange.h"

#include <stdlib.h>

#include "../../body/held.h"
#include "../../body/pidf.h"
#include "../../body/pidf_write.h"
#include "../../rules/url.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "cache.h"

/* For each question. */
#define MAX_REQUESTS 5
#define MAX_QUESTIONS 8

static struct curl_slist *headers_for(const exchange_t *exchange)
{
	static const char *const lines[][2] = {
			{"Content-Type: " LOST_TYPE, "Accept: " LOST_TYPE},
			{"Content-Type: " HELD_TYPE ";charset=utf-8",
					"Accept: " HELD_TYPE ", " PIDF_TYPE ";q=0.5"},
			{"Content-Type:", "Accept: " PIDF_TYPE}};
	static struct curl_slist *lists[COUNT_OF(lines)];
	size_t i = exchange->job->kind == JOB_LOST ? 0 : 1 + exchange->uses_get;

	if(lists[i])
		return lists[i];
	lists[i] = curl_slist_append(lists[i], lines[i][0]);
	lists[i] = curl_slist_append(lists[i], lines[i][1]);
	lists[i] = curl_slist_append(lists[i], "Expect:");
	if(exchange->job->kind != JOB_LOST)
		lists[i] = curl_slist_append(lists[i], "Forwarded: " HELD_FOR_CALLER);
	return lists[i];
}

static bool start(exchange_t *exchange)
{
	static char buffer[PIDF_WRITE_MAX];
	const job_t *job = exchange->job;
	text_t body = TEXT_ON(buffer);
	bool is_written = true;

	if(job->check == CHECK_BY_QUESTION && job->kind == JOB_LOST)
		text_put(&body, LOST_LIST_SERVICES);
	else if(job->kind == JOB_LOST && !job->check)
		is_written = lost_write_request(
				&exchange->question.location, &exchange->question.urn, &body);
	else if(job->kind == JOB_LOCATION && !exchange->uses_get)
		is_written = held_write_request(&body);
	transfer_free(exchange->transfer);
	exchange->transfer =
			!is_written
					? NULL
					: transfer_start(&(request_t){.url = exchange->url,
							.method = job->check == CHECK_BY_OPTIONS ? "OPTIONS"
																	 : NULL,
							.headers = headers_for(exchange),
							.body = body.len ? buffer : NULL,
							.max_answer = job->kind == JOB_LOST
												  ? XML_MAX_FETCHED
												  : XML_MAX_BODY,
							.deadline = job->deadline,
							.is_apart = job->check,
							.owner = exchange});
	return exchange->transfer;
}

/* With a NULL fault it has succeeded. */
static void end(exchange_t *exchange, const char *fault)
{
	text_printable(span_of(fault), exchange->fault, sizeof(exchange->fault));
	exchange->is_over = true;
}

/* Takes the URL over. */
static void send_request(exchange_t *exchange, CURLU *url)
{
	CURLU *last = exchange->url;

	exchange->url = url;
	if(!url)
		end(exchange,
				"it was sent on to something that is no http or https URL");
	else if(exchange->job->kind == JOB_LOCATION
			&& !url_is_allowed(url, span_of(params.location_hosts)))
		end(exchange, "it was sent on to a host that is not allowed");
	else if(++exchange->requests > MAX_REQUESTS)
		end(exchange, "too many redirects");
	else if(exchange->job->deadline <= clock_ms())
		end(exchange, "no answer in time");
	else if(!start(exchange))
		end(exchange, "no memory");
	if(exchange->is_over) {
		transfer_free(exchange->transfer);
		exchange->transfer = NULL;
	}
	if(last != url)
		curl_url_cleanup(last);
}

exchange_t *exchange_begin(job_t *job, span_t url, void *owner)
{
	exchange_t *exchange = malloc(sizeof(*exchange));

	if(!exchange)
		return NULL;
	*exchange = (exchange_t){.job = job,
			.owner = owner,
			.first_url = url,
			.status = -1,
			.began = clock_ms(),
			.questions = 1};
	lost_first_question(&job->subject, &job->urn, &exchange->question);
	send_request(exchange, url_parse(url));
	return exchange;
}

void exchange_free(exchange_t *exchange)
{
	transfer_free(exchange->transfer);
	curl_url_cleanup(exchange->url);
	free(exchange);
}

bool exchange_take_cached(job_t *job, const lost_question_t *question)
{
	const lost_uris_t *cached = lost_cache_find(
			cache_mappings(), &question->urn, &question->location, time(NULL));

	if(cached) {
		job->uris = *cached;
		stats_count(STAT_lost_cache_hits);
	}
	return cached;
}

/* `error` is empty after a default mapping, which is in the job already. */
static void ask_otherwise(exchange_t *exchange, const char *error)
{
	job_t *job = exchange->job;

	if(++exchange->questions > MAX_QUESTIONS
			|| !lost_next_question(&job->subject, error, &exchange->question)) {
		end(exchange, job->uris.count ? NULL : error);
	} else if(exchange_take_cached(job, &exchange->question)) {
		end(exchange, NULL);
	} else {
		exchange->requests = 0;
		send_request(exchange, url_parse(exchange->first_url));
	}
}

static void take_lost(exchange_t *exchange, span_t body)
{
	static lost_answer_t answer;
	const lost_question_t *question = &exchange->question;

	lost_parse_answer(body, &answer);
	lost_cache_add(cache_mappings(), &question->urn, &question->location,
			&answer, time(NULL));
	if(answer.uris.count)
		exchange->job->uris = answer.uris;
	if(answer.redirect[0])
		send_request(
				exchange, url_at_host(exchange->url, span_of(answer.redirect)));
	else if(answer.error[0] || answer.uris.is_default)
		ask_otherwise(exchange, answer.error);
	else
		end(exchange, NULL);
}

/* RFC 6753 3.2: a server that knows no HELD gives the location to a GET. */
static void try_get(exchange_t *exchange, const char *fault)
{
	bool has_tried = exchange->job->kind == JOB_LOST || exchange->uses_get;

	exchange->uses_get = true;
	if(has_tried)
		end(exchange, fault);
	else
		send_request(exchange, exchange->url);
}

static void take_location(exchange_t *exchange, span_t body)
{
	static held_answer_t answer;
	const char *cause = "it holds no location";

	if(!held_parse_answer(body, &answer, &cause)) {
		try_get(exchange, cause);
	} else if(location_is_usable(&answer.location)) {
		exchange->job->subject.location = answer.location;
		exchange->job->document = body;
		end(exchange, NULL);
	} else if(answer.uri[0]) {
		send_request(exchange, url_parse(span_of(answer.uri)));
	} else {
		if(location_is_known(&answer.location))
			exchange->job->subject.location = answer.location;
		end(exchange,
				answer.error[0] ? answer.error : "it holds only a country");
	}
}

exchange_t *exchange_continue(const response_t *response)
{
	exchange_t *exchange = response->owner;
	const job_t *job = exchange->job;
	bool had_time =
			job->check
			|| job->deadline - exchange->began >= params.lookup_timeout / 3;
	char buffer[32];
	text_t fault = TEXT_ON(buffer);

	text_printf(&fault, "HTTP status %d", response->status);
	if(exchange->status < 0 && (!response->timed_out || had_time))
		exchange->status = response->status;
	if(job->check || response->fault) {
		end(exchange, job->check ? NULL : response->fault);
	} else if(response->status / 100 == 3) {
		exchange->uses_get =
				exchange->uses_get
				|| (response->status == 303 && job->kind == JOB_LOCATION);
		send_request(exchange, url_parse(span_of(response->moved_to)));
	} else if(job->kind == JOB_LOST && response->status == 400) {
		ask_otherwise(exchange, "badRequest");
	} else if(response->status / 100 != 2) {
		try_get(exchange, buffer);
	} else {
		(job->kind == JOB_LOST ? take_lost : take_location)(
				exchange, response->body);
	}
	return exchange;
}
