/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "log_limit.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"

#include "clock.h"

#define WINDOW_MS 10000

static const struct
{
	const char *subject;
	long lines; /* in one window */
} kinds[LOG_KINDS] = {[LOG_LOCATION] = {"calls with no usable location", 100},
		[LOG_LOOKUP] = {"lookups that failed", 100},
		[LOG_NAME] = {"names that do not resolve", 20},
		[LOG_SERVER] = {"servers that went down or came back", 100},
		[LOG_NO_WAY] = {"calls with no next hop left", 100},
		[LOG_NO_NUMBER] = {"reference numbers", 10},
		[LOG_NO_MEMORY] = {"a lack of memory", 3},
		[LOG_USRLOC] = {"registrations that usrloc lacks", 3},
		[LOG_PCRF] = {"the PCRF", 20},
		[LOG_SUBSCRIBER] = {"identities that the PCRF does not confirm", 20},
		[LOG_SCRIPT] = {"bad arguments in the script", 100},
		[LOG_REFUSAL] = {"refused requests", 3},
		[LOG_EVICTION] = {"calls that were ended to make room", 3}};

static struct
{
	atomic_long began, seen;
} * windows;

bool log_limit_init(void)
{
	windows = shm_mallocxz(LOG_KINDS * sizeof(*windows));
	return windows != NULL;
}

bool log_limit_allows(log_kind_t kind)
{
	long now = clock_ms(), began = windows[kind].began, left_out = 0;

	if(now - began >= WINDOW_MS
			&& atomic_compare_exchange_strong(
					&windows[kind].began, &began, now))
		left_out = atomic_exchange(&windows[kind].seen, 0) - kinds[kind].lines;
	if(left_out > 0)
		LM_WARN("%ld more lines on %s were left out\n", left_out,
				kinds[kind].subject);
	return windows[kind].seen++ < kinds[kind].lines;
}
