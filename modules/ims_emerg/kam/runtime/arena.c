/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "arena.h"

#include "core/mem/shm_mem.h"

/* What was asked for follows it. */
struct arena_block
{
	struct arena_block *next;
};

void *arena_take(arena_t *arena, size_t size)
{
	struct arena_block *block;

	size = (size + 7) / 8 * 8;
	if(size <= (size_t)(arena->end - arena->next))
		return (arena->next += size) - size;
	if(!(block = shm_malloc(sizeof(*block) + size)))
		return NULL;
	block->next = arena->further;
	arena->further = block;
	return block + 1;
}

void arena_free(arena_t *arena, sr_xavp_sfree_f free_shared)
{
	for(struct arena_block *block; (block = arena->further); free_shared(block))
		arena->further = block->next;
}
