/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "client.h"

#include <sys/resource.h>

#include "core/cfg/cfg_struct.h"
#include "core/mem/shm_mem.h"

#include "../base/params.h"
#include "../base/process.h"
#include "exchange.h"

/* Idle connections that are kept for later lookups. */
#define KEPT_CONNECTIONS 64L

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
	if(!job)
		return;
	job->finish(job);
	http_discard(job);
}

/* Each stalled lookup holds a socket, and may hold two more while its name is
 * resolved. */
static void allow_all_files(void)
{
	struct rlimit files;

	if(getrlimit(RLIMIT_NOFILE, &files) < 0)
		return;
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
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
	allow_all_files();
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, KEPT_CONNECTIONS);
	for(;;) {
		curl_multi_poll(multi, &wake, 1, 1000, NULL);
		cfg_update();
		for(job_t *job; (job = process_take(&process));)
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
