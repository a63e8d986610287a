/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "servers.h"

#include "../../rules/url.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"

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

/* A location server has a place only while it is failing. */
static server_t *servers[MAX_SERVERS];

static long interval(void)
{
	return params.probe_interval ? 1000L * params.probe_interval : RETRY_MS;
}

static server_t *new_server(job_kind_t kind, span_t url)
{
	server_t *server = calloc(1, sizeof(*server));

	if(server) {
		server->check.kind = kind;
		span_copy(url, server->check.urls, sizeof(server->check.urls));
	}
	return server;
}

void servers_init(void)
{
	span_t urls = span_of(params.lost_url), url;

	for(size_t i = 0; i < JOB_MAX_URLS && span_next_word(&urls, " ", &url); i++)
		servers[i] = new_server(JOB_LOST, url);
}

/* Without the path, which is the caller's. */
static span_t write_origin(span_t whole, char buffer[URL_MAX])
{
	CURLU *url = url_parse(whole);
	char host[URI_MAX], port[URL_PORT_MAX];
	text_t origin = text_on(buffer, URL_MAX);

	if(url_host(url, host, port))
		text_printf(&origin, "%s://%s:%s/",
				span_starts(whole, "https") ? "https" : "http", host, port);
	curl_url_cleanup(url);
	return text_span(&origin);
}

static server_t **find(job_kind_t kind, span_t url, bool may_add)
{
	server_t **empty = NULL;
	char origin[URL_MAX];

	if(kind == JOB_LOCATION)
		url = write_origin(url, origin);
	for(server_t **place = servers; place < servers + MAX_SERVERS; place++) {
		if(*place && (*place)->check.kind == kind
				&& span_is(url, (*place)->check.urls))
			return place;
		if(!*place)
			empty = place;
	}
	return may_add && empty && (*empty = new_server(kind, url)) ? empty : NULL;
}

bool servers_is_skipped(job_kind_t kind, span_t url)
{
	server_t **place = find(kind, url, false);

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
	write_origin(span_of(server->check.urls), origin);
	LOG_LIMITED(LOG_SERVER, LM_WARN, "the server at %s %s\n", origin,
			is_skipped ? "is failing, and is skipped" : "answers again");
}

/* A location server's 4xx is about the caller's URI, and a LoST server's 400
 * about the caller's location. */
void servers_note(job_kind_t kind, span_t url, int status, bool has_fault)
{
	bool has_failed =
			has_fault && (!status || status >= (kind == JOB_LOST ? 401 : 500));
	server_t **place = status < 0 ? NULL : find(kind, url, has_failed);

	if(!place)
		return;
	(*place)->failures = has_failed ? (*place)->failures + 1 : 0;
	if(!has_failed || (*place)->failures >= MAX_FAILURES)
		set_skipped(*place, has_failed);
	if(kind == JOB_LOCATION && !(*place)->failures
			&& !(*place)->is_being_checked) {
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
				|| !(server->is_skipped
						|| (server->check.kind == JOB_LOST
								&& params.probe_interval)))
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
