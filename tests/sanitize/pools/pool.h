/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What entries.c needs of a checked pool. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_POOL_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_POOL_H

#include <stdbool.h>
#include <stddef.h>

/* The place in the source that calls Kamailio's allocator. */
typedef struct
{
	const char *file;
	unsigned line;
} site_t;

/* Kamailio passes the site to its allocators only in a debugging build. */
#ifdef DBG_SR_MEMORY
#define SITE_PARAMETERS                                                        \
	, const char *file, const char *function, unsigned line, const char *module
#define SITE ((site_t){file, line})
#define SITE_ARGUMENTS(site) , (site).file, "", (site).line, "pools"
#else
#define SITE_PARAMETERS
#define SITE ((site_t){"unknown", 0})
#define SITE_ARGUMENTS(site)
#endif

typedef struct
{
	/* Returns NULL if there is no room. */
	void *(*take)(size_t size, site_t site);
	/* Frees a block, which may be older than the wrapper. */
	void (*give_back)(void *block, site_t site);
	/* Copies a block's contents, up to `room` bytes. */
	void (*copy)(void *to, size_t room, void *block);
} pool_t;

#endif
