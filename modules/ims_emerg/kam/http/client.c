/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "client.h"

#include "core/cfg/cfg_struct.h"
#include "core/mem/shm_mem.h"

#include "../../rules/url.h"
#include "../runtime/params.h"
#include "../runtime/process.h"
#include "../state/names.h"
#include "cache.h"
#include "lookups.h"
#include "servers.h"

#define CHECK_RESOLUTION_MS 100

static process_t process = {.name = "ims_emerg HTTP"};

bool http_init(void)
{
	return cache_init()
		   && ((!*params.location_hosts && !*params.lost_url)
				   || process_init(&process, params.max_lookups));
}

job_t *http_new_job(void)
{
	return process_new_item(&process, sizeof(job_t));
}

void http_submit(job_t *job)
{
	process_submit(&process, job);
}

void http_discard(job_t *job)
{
	process_free_item(&process, job);
}

static void finish(job_t *job)
{
	job->finish(job);
	if(!job->check)
		http_discard(job);
}

static void keep_host(span_t host)
{
	destination_t name = names_web_host(host);

	if(name.host.len)
		names_keep(&name);
}

void http_keep_hosts(void)
{
	span_t urls = span_of(params.lost_url),
		   hosts = span_of(params.location_hosts), entry;
	char host[URI_MAX], port[URL_PORT_MAX];

	while(span_next_word(&urls, " ", &entry)) {
		CURLU *url = url_parse(entry);
		if(url_host(url, host, port))
			keep_host(span_of(host));
		curl_url_cleanup(url);
	}
	while(span_next_word(&hosts, ", ", &entry))
		keep_host(url_host_in_list(entry));
}

static void run(void)
{
	response_t response;

	if(!transfers_init())
		return;
	servers_init();
	for(;;) {
		transfers_wait(process.wake, lookups_take_turns(CHECK_RESOLUTION_MS));
		cfg_update();
		while(transfers_next_done(&response))
			lookups_continue(&response);
		for(job_t *job;
				(job = process_take(&process)) || (job = servers_next_check());)
			lookups_begin(job, finish);
	}
}

bool http_fork(void)
{
	return process_fork(&process, run);
}
