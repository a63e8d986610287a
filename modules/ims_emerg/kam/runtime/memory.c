/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "memory.h"

#include "core/globals.h"
#include "core/mem/shm_mem.h"

#include "clock.h"

#define FRESH_MS 20
#define LARGEST_RESERVE ((size_t)64 << 20)

size_t memory_left(void)
{
	static size_t left;
	static long seen_at;
	long now = clock_ms();

	/* Asking takes the lock of shared memory. While plenty is left, a figure
	 * that is FRESH_MS old will do. */
	if(left < 3 * memory_reserve() || now - seen_at > FRESH_MS) {
		left = shm_available_safe();
		seen_at = now;
	}
	return left;
}

size_t memory_reserve(void)
{
	size_t fifth = shm_mem_size / 5;

	return fifth < LARGEST_RESERVE ? fifth : LARGEST_RESERVE;
}

bool memory_is_ample(void)
{
	return memory_left() >= 2 * memory_reserve();
}

bool memory_is_plentiful(void)
{
	return memory_left() >= 3 * memory_reserve();
}
