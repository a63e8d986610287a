/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "exchange.h"

#include <stdlib.h>

#include "../../body/pidf.h"
#include "../../rules/lost_cache.h"
#include "../../rules/url.h"
#include "../base/clock.h"
#include "../base/params.h"
#include "../base/stats.h"
#include "../state/names.h"
#include "servers.h"

#define MAX_REQUESTS 5

typedef struct
{
	job_t *job;
	CURLU *url;
	bool use_get;
	int requests;
	char *body;
	size_t len;
	bool too_large;
	bool had_time; /* so that a timeout is the server's fault */
	struct curl_slist *addresses;
} exchange_t;

static lost_cache_t cache;

static size_t collect(char *data, size_t one, size_t len, void *context)
{
	exchange_t *exchange = context;
	char *longer;

	exchange->too_large = exchange->len + len > (exchange->job->kind == JOB_LOST
														 ? XML_MAX_FETCHED
														 : XML_MAX_BODY);
	if(exchange->too_large
			|| !(longer = realloc(exchange->body, exchange->len + len + 1)))
		return 0;
	memcpy(longer + exchange->len, data, len);
	exchange->body = longer;
	exchange->len += len;
	return len;
}

static struct curl_slist *headers_for(const exchange_t *exchange)
{
	static const char *const lines[][2] = {
			{"Content-Type: " LOST_TYPE, "Accept: " LOST_TYPE},
			{"Content-Type: " HELD_TYPE ";charset=utf-8",
					"Accept: " HELD_TYPE ", " PIDF_TYPE ";q=0.5"},
			{"Content-Type:", "Accept: " PIDF_TYPE}};
	static struct curl_slist *lists[COUNT_OF(lines)];
	size_t i = exchange->job->kind == JOB_LOST ? 0 : 1 + exchange->use_get;

	if(!lists[i])
		lists[i] = curl_slist_append(
				curl_slist_append(
						curl_slist_append(NULL, lines[i][0]), lines[i][1]),
				"Expect:");
	return lists[i];
}

static bool set_request(CURL *curl, const exchange_t *exchange)
{
	static char buffer[PIDF_WRITE_MAX];
	const job_t *job = exchange->job;
	text_t body = TEXT_ON(buffer);

	curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers_for(exchange));
	if(job->check == CHECK_BY_OPTIONS)
		return curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, "OPTIONS")
			   == CURLE_OK;
	if(job->check && job->kind == JOB_LOST)
		return curl_easy_setopt(curl, CURLOPT_POSTFIELDS, LOST_LIST_SERVICES)
			   == CURLE_OK;
	return exchange->use_get
		   || ((job->kind == JOB_LOST ? lost_write_request(
						&job->location, &job->urn, &body)
									  : held_write_request(&body))
				   && curl_easy_setopt(curl, CURLOPT_COPYPOSTFIELDS, buffer)
							  == CURLE_OK);
}

/* libcurl would forget the last good ones while DNS is silent. Any other name
 * it resolves in a thread. */
static void give_addresses(CURL *curl, exchange_t *exchange)
{
	char host[URI_MAX], port[URL_PORT_MAX],
			buffer[URI_MAX + NAME_ADDRESSES * 48];
	text_t line = TEXT_ON(buffer);
	destination_t name;
	addresses_t found;

	if(!url_host(exchange->url, host, port))
		return;
	name = names_web_host(span_of(host));
	names_peek(&name, &found);
	if(!found.count || flow_of_destination(&name, &(flow_t){0}))
		return;
	text_printf(&line, "+%s:%s", host, port);
	for(size_t i = 0; i < found.count; i++)
		text_printf(&line, "%c%s", i ? ',' : ':',
				ip_addr2strz(&found.address[i].address));
	curl_slist_free_all(exchange->addresses);
	exchange->addresses = curl_slist_append(NULL, buffer);
	curl_easy_setopt(curl, CURLOPT_RESOLVE, exchange->addresses);
}

/* Redirects are not left to libcurl, so that each target is checked. */
static bool start(CURLM *multi, exchange_t *exchange, long milliseconds)
{
	const char *authorities =
			*params.ca_file ? params.ca_file : getenv("SSL_CERT_FILE");
	CURL *curl = curl_easy_init();

	if(!curl)
		return false;
	exchange->len = 0;
	curl_easy_setopt(curl, CURLOPT_CURLU, exchange->url);
	/* A proxy from the environment would be another host than the one that was
	 * checked. */
	curl_easy_setopt(curl, CURLOPT_PROXY, "");
	curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
	/* Or else a name lookup that hangs would hold up this process when its
	 * transfer is dropped. */
	curl_easy_setopt(curl, CURLOPT_QUICK_EXIT, 1L);
	curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, milliseconds);
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "ims_emerg");
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, exchange);
	curl_easy_setopt(curl, CURLOPT_PRIVATE, exchange);
	/* A check neither rests on a kept connection nor spoils one. */
	curl_easy_setopt(curl, CURLOPT_FRESH_CONNECT,
			(long)(exchange->job->check != CHECK_NONE));
	curl_easy_setopt(curl, CURLOPT_FORBID_REUSE,
			(long)(exchange->job->check != CHECK_NONE));
	give_addresses(curl, exchange);
	if(authorities)
		curl_easy_setopt(curl, CURLOPT_CAINFO, authorities);
	if(set_request(curl, exchange)
			&& curl_multi_add_handle(multi, curl) == CURLM_OK)
		return true;
	curl_easy_cleanup(curl);
	return false;
}

/* With a NULL fault it has succeeded. */
static job_t *end(exchange_t *exchange, const char *fault)
{
	job_t *job = exchange->job;

	text_printable(span_of(fault), job->fault, sizeof(job->fault));
	curl_url_cleanup(exchange->url);
	curl_slist_free_all(exchange->addresses);
	free(exchange->body);
	free(exchange);
	return job;
}

/* Takes the URL over. */
static job_t *request(CURLM *multi, exchange_t *exchange, CURLU *url)
{
	long left = exchange->job->deadline - clock_ms();

	if(url != exchange->url)
		curl_url_cleanup(exchange->url);
	exchange->url = url;
	if(!url)
		return end(exchange,
				"it was sent on to something that is no http or https URL");
	if(exchange->job->kind == JOB_LOCATION
			&& !url_is_allowed(url, span_of(params.location_hosts)))
		return end(exchange, "it was sent on to a host that is not allowed");
	if(++exchange->requests > MAX_REQUESTS)
		return end(exchange, "too many redirects");
	if(left <= 0)
		return end(exchange, "no answer in time");
	return start(multi, exchange, left) ? NULL : end(exchange, "no memory");
}

job_t *exchange_begin(CURLM *multi, job_t *job)
{
	const lost_uris_t *cached = job->kind == JOB_LOST && !job->check
										? lost_cache_find(&cache, &job->urn,
												&job->location, time(NULL))
										: NULL;
	exchange_t *exchange;

	job->status = -1;
	if(cached) {
		job->uris = *cached;
		stats_count(STAT_lost_cache_hits);
	} else if(!job->check && servers_is_skipped(job)) {
		span_copy(SPAN("the server is failing, and is skipped"), job->fault,
				sizeof(job->fault));
		stats_count(STAT_lookups_skipped);
	} else if((exchange = calloc(1, sizeof(*exchange)))) {
		exchange->job = job;
		exchange->had_time =
				job->check
				|| job->deadline - clock_ms() >= params.lookup_timeout / 2;
		return request(multi, exchange, url_parse(span_of(job->url)));
	} else {
		span_copy(SPAN("no memory"), job->fault, sizeof(job->fault));
	}
	return job;
}

static span_t body_of(const exchange_t *exchange)
{
	return exchange->len ? (span_t){exchange->body, exchange->len} : SPAN_NONE;
}

static job_t *take_lost(CURLM *multi, exchange_t *exchange)
{
	static lost_answer_t answer;
	job_t *job = exchange->job;

	lost_parse_answer(body_of(exchange), &answer);
	job->uris = answer.uris;
	lost_cache_add(&cache, &job->urn, &job->location, &answer, time(NULL));
	if(answer.redirect[0])
		return request(multi, exchange,
				url_at_host(exchange->url, span_of(answer.redirect)));
	return end(exchange, answer.error);
}

/* RFC 6753 3.2: a server that knows no HELD gives the location to a GET. */
static job_t *try_get(CURLM *multi, exchange_t *exchange, const char *fault)
{
	if(exchange->job->kind == JOB_LOST || exchange->use_get)
		return end(exchange, fault);
	exchange->use_get = true;
	return request(multi, exchange, exchange->url);
}

static job_t *take_location(CURLM *multi, exchange_t *exchange)
{
	static held_answer_t answer;
	const char *cause = "it holds no location";

	if(!held_parse_answer(body_of(exchange), &answer, &cause))
		return try_get(multi, exchange, cause);
	exchange->job->location = answer.location;
	if(location_is_known(&answer.location) || answer.error[0])
		return end(exchange, answer.error);
	return request(multi, exchange, url_parse(span_of(answer.uri)));
}

job_t *exchange_continue(CURLM *multi, CURL *done, CURLcode result)
{
	char *context = NULL, *moved_to = NULL, buffer[32];
	text_t fault = TEXT_ON(buffer);
	exchange_t *exchange;
	CURLU *redirect;
	long status = 0;

	curl_easy_getinfo(done, CURLINFO_PRIVATE, &context);
	curl_easy_getinfo(done, CURLINFO_RESPONSE_CODE, &status);
	curl_easy_getinfo(done, CURLINFO_REDIRECT_URL, &moved_to);
	exchange = (exchange_t *)context;
	redirect = result == CURLE_OK && status / 100 == 3
					   ? url_parse(span_of(moved_to))
					   : NULL;
	curl_multi_remove_handle(multi, done);
	curl_easy_cleanup(done);
	if(exchange->requests == 1
			&& (result != CURLE_OPERATION_TIMEDOUT || exchange->had_time))
		exchange->job->status =
				result == CURLE_OK || exchange->too_large ? (int)status : 0;
	if(exchange->job->check) {
		curl_url_cleanup(redirect);
		return end(exchange, NULL);
	}
	if(result != CURLE_OK)
		return end(exchange, exchange->too_large ? "the answer is too large"
							 : result == CURLE_OPERATION_TIMEDOUT
									 ? "no answer in time"
									 : curl_easy_strerror(result));
	if(status / 100 == 3) {
		exchange->use_get =
				exchange->use_get
				|| (status == 303 && exchange->job->kind == JOB_LOCATION);
		return request(multi, exchange, redirect);
	}
	text_printf(&fault, "HTTP status %ld", status);
	if(status / 100 != 2)
		return try_get(multi, exchange, buffer);
	return exchange->job->kind == JOB_LOST ? take_lost(multi, exchange)
										   : take_location(multi, exchange);
}
