/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For LD_PRELOAD: counts calls of the C library's allocator. */
#include <stdlib.h>

long counted_allocations;

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *block, size_t size) __asm__("__libc_realloc");

void *malloc(size_t size)
{
	counted_allocations++;
	return real_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	counted_allocations++;
	return real_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
	counted_allocations++;
	return real_realloc(block, size);
}
