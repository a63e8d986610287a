/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "arena.h"

#include "core/mem/shm_mem.h"

/* Heads an allocation that did not fit the owner's block. The bytes that were
 * asked for follow it. */
struct arena_block
{
	struct arena_block *next;
};

void *arena_take(arena_t *arena, size_t size)
{
	struct arena_block *block;

	size = (size + 7) / 8 * 8;
	if(size <= (size_t)(arena->end - arena->next)) {
		char *taken = arena->next;

		arena->next += size;
		return taken;
	}
	block = shm_malloc(sizeof(*block) + size);
	if(!block)
		return NULL;
	block->next = arena->further;
	arena->further = block;
	return block + 1;
}

void arena_free(arena_t *arena, sr_xavp_sfree_f free_shared)
{
	while(arena->further) {
		struct arena_block *block = arena->further;

		arena->further = block->next;
		free_shared(block);
	}
}
