/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "memory.h"

#include "core/globals.h"
#include "core/mem/shm_mem.h"

#define LARGEST_RESERVE ((size_t)64 << 20)

size_t memory_left(void)
{
	return shm_available_safe();
}

size_t memory_reserve(void)
{
	return shm_mem_size / 5 < LARGEST_RESERVE ? shm_mem_size / 5
											  : LARGEST_RESERVE;
}

bool memory_is_ample(void)
{
	return memory_left() >= 2 * memory_reserve();
}
