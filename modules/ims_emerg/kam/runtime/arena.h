/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shared memory that is freed all at once. Most of it is taken with no lock,
 * from a block that its owner has already. */
#ifndef IMS_EMERG_KAM_RUNTIME_ARENA_H
#define IMS_EMERG_KAM_RUNTIME_ARENA_H

#include <stddef.h>

#include "core/xavp.h"

typedef struct
{
	char *next, *end;			 /* the unused part of the owner's block */
	struct arena_block *further; /* allocations that did not fit there */
} arena_t;

/* Gives `size` bytes that are not zeroed, or NULL if memory is exhausted. */
void *arena_take(arena_t *arena, size_t size);
void arena_free(arena_t *arena, sr_xavp_sfree_f free_shared);

#endif
