/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "block.h"

#include <string.h>
#include <unistd.h>

#include "report.h"
#include "shadow.h"

#define RED_ZONE 32
#define SEAL ((uintptr_t)0x5ea1ed0b10c4a5a1)

/* A new block begins with these bytes, as one from ASan's malloc does.
 * A pointer that was never set then faults. */
#define JUNK 0xbe
#define JUNK_LIMIT 4096

/* TLSF has this many size classes between two powers of two. */
#define CLASSES 32

/* TLSF gives a hole to a second request of the same size only if that size is
 * a class boundary. A reload of the tables counts on this. The header and the
 * red zone move a size off its boundary, so the red zone grows to the next. */
size_t block_extent(size_t size)
{
	size_t least = sizeof(header_t) + size + RED_ZONE;
	size_t step = SHADOW_GRANULE;

	while(step * 2 * CLASSES <= least)
		step *= 2;
	return (least + step - 1) / step * step;
}

void *block_open(void *memory, size_t size, site_t site)
{
	header_t *header = memory;
	void *block = header + 1;

	header->allocated_at = site;
	header->freed_by = 0;
	header->size = size;
	header->seal = (uintptr_t)header ^ SEAL;
	shadow_poison(header, block_extent(size), SHADOW_RED_ZONE);
	shadow_allow(block, size);
	memset(block, JUNK, size < JUNK_LIMIT ? size : JUNK_LIMIT);
	return block;
}

void block_close(header_t *header, site_t site)
{
	header->freed_at = site;
	header->freed_by = getpid();
	shadow_poison(header + 1, header->size, SHADOW_FREED);
}

static bool is_header(const header_t *header)
{
	return header->seal == ((uintptr_t)header ^ SEAL);
}

header_t *block_header(void *block)
{
	header_t *header = (header_t *)block - 1;

	return is_header(header) ? header : NULL;
}

header_t *block_around(const void *address, const void *pool)
{
	uintptr_t target = (uintptr_t)address;
	uintptr_t start = target / SHADOW_GRANULE * SHADOW_GRANULE;

	for(; start >= (uintptr_t)pool; start -= SHADOW_GRANULE) {
		header_t *header = (header_t *)start;

		if(is_header(header) && target < start + block_extent(header->size))
			return header;
	}
	return NULL;
}

void block_describe(const header_t *header, const void *address)
{
	report_line("%p is at offset %td of a shared block of %zu bytes", address,
			(const char *)address - (const char *)(header + 1), header->size);
	report_line("    allocated at %s:%u", header->allocated_at.file,
			header->allocated_at.line);
	if(header->freed_by)
		report_line("    freed at %s:%u by process %d", header->freed_at.file,
				header->freed_at.line, header->freed_by);
}
