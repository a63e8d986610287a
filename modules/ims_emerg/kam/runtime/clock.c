/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "clock.h"

#include <math.h>
#include <time.h>

#define LONGEST_READING_MS 10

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

static long offset_at_start;

/* The wall clock is read between two readings of the other, in case this
 * process is held up. */
static long read_offset(void)
{
	for(;;) {
		long before = clock_ms(), wall = clock_unix_ms();

		if(clock_ms() - before < LONGEST_READING_MS)
			return wall - before;
	}
}

void clock_init(void)
{
	offset_at_start = read_offset();
}

long clock_steps(void)
{
	return lround((double)(read_offset() - offset_at_start) / 1000);
}
