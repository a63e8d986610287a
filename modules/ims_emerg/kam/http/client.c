/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "client.h"

#include "core/cfg/cfg_struct.h"
#include "core/mem/shm_mem.h"

#include "../../rules/url.h"
#include "../base/params.h"
#include "../base/process.h"
#include "../state/names.h"
#include "exchange.h"
#include "servers.h"

/* Idle connections that are kept for later lookups. */
#define KEPT_CONNECTIONS 64L
#define CHECK_RESOLUTION_MS 100

static process_t process = {.name = "ims_emerg HTTP"};

bool http_init(void)
{
	return (!*params.location_hosts && !*params.lost_url)
		   || process_init(&process, params.max_lookups);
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
	if(job && job->check) {
		job->finish(job);
	} else if(job) {
		servers_note(job);
		job->finish(job);
		http_discard(job);
	}
}

void http_keep_hosts(void)
{
	span_t hosts = span_of(params.location_hosts), entry;
	CURLU *url = url_parse(span_of(params.lost_url));
	char host[URI_MAX], port[URL_PORT_MAX];
	destination_t name;

	if(url_host(url, host, port)) {
		name = names_web_host(span_of(host));
		names_keep(&name);
	}
	curl_url_cleanup(url);
	while(span_next_word(&hosts, ", ", &entry)) {
		name = names_web_host(url_host_in_list(entry));
		if(name.host.len)
			names_keep(&name);
	}
}

static void run(void)
{
	CURLM *multi = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK
						   ? curl_multi_init()
						   : NULL;
	struct curl_waitfd wake = {.fd = process.wake, .events = CURL_WAIT_POLLIN};
	const CURLMsg *message;
	int count;

	if(!multi)
		return;
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, KEPT_CONNECTIONS);
	servers_init();
	for(;;) {
		curl_multi_poll(multi, &wake, 1, CHECK_RESOLUTION_MS, NULL);
		cfg_update();
		for(job_t *job;
				(job = process_take(&process)) || (job = servers_next_check());)
			finish(exchange_begin(multi, job));
		curl_multi_perform(multi, &count);
		while((message = curl_multi_info_read(multi, &count)))
			if(message->msg == CURLMSG_DONE)
				finish(exchange_continue(
						multi, message->easy_handle, message->data.result));
	}
}

bool http_fork(void)
{
	return process_fork(&process, run);
}
