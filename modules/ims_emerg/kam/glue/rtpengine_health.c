/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rtpengine_health.h"

#include <stdatomic.h>

#include "core/cfg/cfg_struct.h"
#include "core/mem/shm_mem.h"

#include "../runtime/process.h"
#include "module_rpc.h"

#define PAUSE_MS 1000
#define MOST_NODES 16
#define NODE_URL_MAX 256

/* Follows the answer of rtpengine.show. */
typedef struct
{
	char url[NODE_URL_MAX];
	char failed[MOST_NODES][NODE_URL_MAX];
	size_t count;
} listing_t;

static process_t process = {.name = "ims_emerg rtpengine"};
static atomic_bool *is_silent;

bool rtpengine_health_init(void)
{
	is_silent = shm_mallocxz(sizeof(*is_silent));
	return is_silent && process_init(&process, 0);
}

void rtpengine_note_silence(void)
{
	if(atomic_exchange(is_silent, true))
		return;
	LM_WARN("rtpengine is silent, so the media of new calls goes direct\n");
	process_wake(&process);
}

bool rtpengine_is_silent(void)
{
	return is_silent && *is_silent;
}

/* For a node that the operator has disabled, `disabled` is a text. */
static void take_node(const char *name, span_t text, long number, void *context)
{
	listing_t *listing = context;

	if(strcmp(name, "url") == 0)
		span_copy(text, listing->url, sizeof(listing->url));
	if(strcmp(name, "disabled") == 0 && number == 1
			&& listing->count < MOST_NODES)
		memcpy(listing->failed[listing->count++], listing->url, NODE_URL_MAX);
}

static void take_status(
		const char *name, span_t text, long number, void *has_answered)
{
	if(strcmp(name, "status") == 0)
		*(bool *)has_answered = span_is(text, "success");
}

static bool is_back(void)
{
	listing_t listing = {.count = 0};
	bool has_answered = false;

	module_rpc_call("rtpengine.show", &SPAN("all"), 1, take_node, &listing);
	for(size_t i = 0; i < listing.count && !has_answered; i++) {
		span_t url = span_of(listing.failed[i]);

		module_rpc_call("rtpengine.ping", &url, 1, take_status, &has_answered);
	}
	return has_answered || !listing.count;
}

static void run(void)
{
	for(;;) {
		process_wait(&process, *is_silent ? PAUSE_MS : -1);
		cfg_update();
		if(*is_silent && is_back()) {
			*is_silent = false;
			LM_NOTICE("rtpengine answers again\n");
		}
	}
}

bool rtpengine_health_fork(void)
{
	return process_fork(&process, run);
}
