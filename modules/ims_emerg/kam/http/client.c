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

static helper_t helper = {.name = "ims_emerg HTTP"};

bool worker_init(void)
{
	return (!*params.location_hosts && !*params.lost_url)
		   || helper_init(&helper, params.max_lookups);
}

job_t *worker_new_job(void)
{
	return helper_new_item(&helper, sizeof(job_t));
}

void worker_submit(job_t *job)
{
	helper_submit(&helper, job);
}

void worker_discard(job_t *job)
{
	helper_free_item(&helper, job);
}

static void finish(job_t *job)
{
	if(!job)
		return;
	job->finish(job);
	worker_discard(job);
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
	struct curl_waitfd wake = {.fd = helper.wake, .events = CURL_WAIT_POLLIN};
	const CURLMsg *message;
	int count;

	if(!multi)
		return;
	allow_all_files();
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, KEPT_CONNECTIONS);
	for(;;) {
		curl_multi_poll(multi, &wake, 1, 1000, NULL);
		cfg_update();
		for(job_t *job; (job = helper_take(&helper));)
			finish(exchange_begin(multi, job));
		curl_multi_perform(multi, &count);
		while((message = curl_multi_info_read(multi, &count)))
			if(message->msg == CURLMSG_DONE)
				finish(exchange_continue(
						multi, message->easy_handle, message->data.result));
	}
}

bool worker_fork(void)
{
	return helper_fork(&helper, run);
}
