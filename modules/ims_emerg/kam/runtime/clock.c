/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "clock.h"

#include <time.h>

static long read_ms(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

long clock_ms(void)
{
	return read_ms(CLOCK_MONOTONIC);
}

long clock_unix_ms(void)
{
	return read_ms(CLOCK_REALTIME);
}
