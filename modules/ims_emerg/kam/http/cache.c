/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cache.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"

static atomic_bool *is_stale;

bool cache_init(void)
{
	return (is_stale = shm_mallocxz(sizeof(*is_stale)));
}

lost_cache_t *cache_mappings(void)
{
	static lost_cache_t cache;

	if(atomic_exchange(is_stale, false))
		lost_cache_clear(&cache);
	return &cache;
}

void cache_flush(void)
{
	*is_stale = true;
}
