/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "servers.h"

#include "../../rules/url.h"
#include "../base/clock.h"
#include "../base/log_limit.h"
#include "../base/params.h"

#define MAX_SERVERS 64
#define MAX_FAILURES 3
/* If `probe_interval` is 0. */
#define RETRY_MS 10000L

typedef struct
{
	job_t check;  /* first, so that a check leads to its server; it has the kind
					 and the URL */
	int failures; /* in a row */
	bool is_skipped, is_being_checked, has_answered_check;
	long check_at;
} server_t;

/* The first is the LoST server. A location server has a place only while it is
 * failing. */
static server_t *servers[MAX_SERVERS];

static long interval(void)
{
	return params.probe_interval ? 1000L * params.probe_interval : RETRY_MS;
}

static server_t *new_server(job_kind_t kind, const char *url)
{
	server_t *server = calloc(1, sizeof(*server));

	if(server) {
		server->check.kind = kind;
		span_copy(span_of(url), server->check.url, sizeof(server->check.url));
	}
	return server;
}

void servers_init(void)
{
	if(*params.lost_url)
		servers[0] = new_server(JOB_LOST, params.lost_url);
}

/* Without the path, which is the caller's. */
static void write_origin(const job_t *job, char buffer[URL_MAX])
{
	CURLU *url = url_parse(span_of(job->url));
	char host[URI_MAX], port[URL_PORT_MAX];
	text_t origin = text_on(buffer, URL_MAX);

	if(url_host(url, host, port))
		text_printf(&origin, "%s://%s:%s/",
				span_starts(span_of(job->url), "https") ? "https" : "http",
				host, port);
	curl_url_cleanup(url);
}

static server_t **find(const job_t *job, bool may_add)
{
	server_t **empty = NULL;
	char origin[URL_MAX];

	if(job->kind == JOB_LOST)
		return servers[0] ? servers : NULL;
	write_origin(job, origin);
	for(server_t **place = servers + 1; place < servers + MAX_SERVERS;
			place++) {
		if(*place && span_is(span_of((*place)->check.url), origin))
			return place;
		if(!*place)
			empty = place;
	}
	return may_add && empty && (*empty = new_server(JOB_LOCATION, origin))
				   ? empty
				   : NULL;
}

bool servers_is_skipped(const job_t *job)
{
	server_t **place = find(job, false);

	return place && (*place)->is_skipped;
}

/* By its origin, for a LoST URL may hold a password. */
static void set_skipped(server_t *server, bool is_skipped)
{
	char origin[URL_MAX];

	if(server->is_skipped == is_skipped)
		return;
	server->is_skipped = is_skipped;
	server->check_at = clock_ms() + interval();
	write_origin(&server->check, origin);
	LOG_LIMITED(LOG_HOP, LM_WARN, "the server at %s %s\n", origin,
			is_skipped ? "is failing, and is skipped" : "answers again");
}

/* A location server's 4xx is about the caller's URI. */
static bool has_failed(const job_t *job)
{
	return job->fault[0]
		   && (!job->status
				   || job->status >= (job->kind == JOB_LOST ? 400 : 500));
}

void servers_note(const job_t *job)
{
	server_t **place = job->status < 0 ? NULL : find(job, has_failed(job));

	if(!place)
		return;
	(*place)->failures = has_failed(job) ? (*place)->failures + 1 : 0;
	if(!has_failed(job) || (*place)->failures >= MAX_FAILURES)
		set_skipped(*place, has_failed(job));
	if(place != servers && !(*place)->failures && !(*place)->is_being_checked) {
		free(*place);
		*place = NULL;
	}
}

/* Any answer means alive. Its failures still count, so one more has it skipped
 * again. */
static void take_check(job_t *check)
{
	server_t *server = (server_t *)check;

	server->is_being_checked = false;
	if(check->status > 0 && check->check == CHECK_BY_QUESTION)
		set_skipped(server, false);
	else if(check->status > 0)
		server->has_answered_check = true;
	else if(!check->status && server->has_answered_check)
		set_skipped(server, true);
}

job_t *servers_next_check(void)
{
	long now = clock_ms();

	for(size_t i = 0; i < MAX_SERVERS; i++) {
		server_t *server = servers[i];
		if(!server || server->is_being_checked || server->check_at > now
				|| !(server->is_skipped || (!i && params.probe_interval)))
			continue;
		server->is_being_checked = true;
		server->check_at = now + interval();
		server->check.check =
				server->is_skipped ? CHECK_BY_QUESTION : CHECK_BY_OPTIONS;
		/* One that is back, but too slow for calls, stays skipped. */
		server->check.deadline =
				now
				+ (server->is_skipped ? params.lookup_timeout
									  : params_probe_patience());
		server->check.finish = take_check;
		return &server->check;
	}
	return NULL;
}
