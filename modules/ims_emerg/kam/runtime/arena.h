/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shared memory that is freed all at once. Most of it is taken with no lock,
 * from a block that its owner has already. */
#ifndef IMS_EMERG_KAM_RUNTIME_ARENA_H
#define IMS_EMERG_KAM_RUNTIME_ARENA_H

#include <stddef.h>

#include "core/xavp.h"

typedef struct
{
	char *next, *end;
	struct arena_block *further;
} arena_t;

/* Not zeroed. NULL with no memory. */
void *arena_take(arena_t *arena, size_t size);
void arena_free(arena_t *arena, sr_xavp_sfree_f free_shared);

#endif
