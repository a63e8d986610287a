/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "private.h"

#include <malloc.h>
#include <stdlib.h>

#include "core/globals.h"
#include "core/mem/pkg.h"

/* Kamailio's own allocator, which holds the blocks older than the wrapper. */
static sr_pkg_api_t original;

static bool is_in_original_pool(const char *block)
{
	return block >= original.mem_pool
		   && block < original.mem_pool + pkg_mem_size;
}

static void *take(size_t size, site_t site)
{
	return malloc(size);
}

static void give_back(void *block, site_t site)
{
	/* Kamailio's allocator also gets NULL, since it warns of that. */
	if(!block || is_in_original_pool(block))
		original.xfree(original.mem_block, block SITE_ARGUMENTS(site));
	else
		free(block);
}

static void copy(void *to, size_t room, void *block)
{
	size_t size;

	/* An old block's size is unknown, but all of its pool may be read. */
	if(is_in_original_pool(block))
		size = original.mem_pool + pkg_mem_size - (char *)block;
	else
		size = malloc_usable_size(block);
	memcpy(to, block, size < room ? size : room);
}

const pool_t private_pool = {take, give_back, copy};

void private_init(void)
{
	original = _pkg_root;
}
