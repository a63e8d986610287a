/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "shadow.h"

#include <sanitizer/asan_interface.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* The address of the shadow of address 0. */
static size_t offset;

/* The pages of shadow that describe nothing but the pool. */
static uintptr_t shared_start;
static uintptr_t shared_end;

static uintptr_t shadow_of(const void *address)
{
	return (uintptr_t)address / SHADOW_GRANULE + offset;
}

static bool map_anew(int sharing)
{
	void *mapped = mmap((void *)shared_start, shared_end - shared_start,
			PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS | MAP_FIXED, -1, 0);

	return mapped != MAP_FAILED;
}

bool shadow_share(const void *pool, size_t size)
{
	size_t page = getpagesize();
	size_t scale;

	__asan_get_shadow_mapping(&scale, &offset);
	if(1U << scale != SHADOW_GRANULE)
		return false;
	shared_start = (shadow_of(pool) + page - 1) / page * page;
	shared_end = shadow_of((const char *)pool + size) / page * page;
	return map_anew(MAP_SHARED);
}

void shadow_forget(void)
{
	map_anew(MAP_PRIVATE);
}

size_t shadow_margin(void)
{
	return (size_t)getpagesize() * SHADOW_GRANULE;
}

/* The stores are volatile so that they do not become a call of memset, which
 * ASan intercepts and does not allow on the shadow. */
static void fill(uintptr_t start, size_t count, uint8_t value)
{
	for(uintptr_t byte = start; byte < start + count; byte++) {
		if(byte >= shared_start && byte < shared_end)
			*(volatile uint8_t *)byte = value;
	}
}

void shadow_poison(const void *start, size_t size, poison_t poison)
{
	size_t granules = (size + SHADOW_GRANULE - 1) / SHADOW_GRANULE;

	fill(shadow_of(start), granules, poison);
}

void shadow_allow(const void *start, size_t size)
{
	size_t whole = size / SHADOW_GRANULE;
	size_t rest = size % SHADOW_GRANULE;

	fill(shadow_of(start), whole, 0);
	/* The shadow of a partly allowed granule is its count of allowed bytes. */
	if(rest)
		fill(shadow_of(start) + whole, 1, rest);
}
