/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A block of shared memory: a header, the caller's bytes, and a red zone.
 * The header is poisoned too, and serves as the red zone in front. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_BLOCK_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_BLOCK_H

#include <stdint.h>
#include <sys/types.h>

#include "pool.h"

typedef struct header
{
	struct header *next_in_quarantine;
	/* Kamailio's allocator writes two links at the start of a free block. */
	void *spare[2];
	site_t allocated_at;
	site_t freed_at;
	/* The process that freed the block; 0 while the block is in use. */
	pid_t freed_by;
	size_t size;
	/* Derived from the header's address, to tell a header from other bytes. */
	uintptr_t seal;
} header_t;

_Static_assert(sizeof(header_t) % 16 == 0, "a header must keep the alignment");

/* The bytes that a block of `size` takes, with its header and red zone. */
size_t block_extent(size_t size);

/* Lays a block out in block_extent(size) bytes. Returns the caller's part. */
void *block_open(void *memory, size_t size, site_t site);

/* Poisons the block, and notes who freed it. */
void block_close(header_t *header, site_t site);

/* The header of `block`; NULL if block_open() did not return that address. */
header_t *block_header(void *block);

/* The header of the block whose extent holds `address`; NULL if there is none.
 * `address` lies in the pool that begins at `pool`. */
header_t *block_around(const void *address, const void *pool);

/* Adds a line on the block's history to the sanitizer's report. */
void block_describe(const header_t *header, const void *address);

#endif
