/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Replaces the entries of _pkg_root and _shm_root when this library is loaded.
 * Each new entry keeps the contract of the one in Kamailio's core/mem. */
#include "core/mem/pkg.h"
#include "core/mem/shm.h"
#include "core/shm_init.h"

#include "failures.h"
#include "private.h"
#include "report.h"
#include "shared.h"

/* Every allocation passes here, private or shared. */
static void *allocate(const pool_t *pool, size_t size, site_t site)
{
	return failure_is_due() ? NULL : pool->take(size, site);
}

/* Kamailio passes each entry the mem_block of its table. */
static const pool_t *pool_of(const void *manager)
{
	return manager == _pkg_root.mem_block ? &private_pool : &shared_pool;
}

static void *checked_malloc(void *manager, size_t size SITE_PARAMETERS)
{
	return allocate(pool_of(manager), size, SITE);
}

static void *checked_malloc_unsafe(void *manager, size_t size SITE_PARAMETERS)
{
	return allocate(&shared_pool_unsafe, size, SITE);
}

static void *checked_mallocxz(void *manager, size_t size SITE_PARAMETERS)
{
	void *block = allocate(pool_of(manager), size, SITE);

	if(block)
		memset(block, 0, size);
	return block;
}

static void checked_free(void *manager, void *block SITE_PARAMETERS)
{
	pool_of(manager)->give_back(block, SITE);
}

static void checked_free_unsafe(void *manager, void *block SITE_PARAMETERS)
{
	shared_pool_unsafe.give_back(block, SITE);
}

/* The block always moves, so that a pointer to its old place is caught. */
static void *reallocate(const pool_t *pool, void *old, size_t size, site_t site)
{
	void *block;

	if(!old)
		return allocate(pool, size, site);
	if(size == 0) {
		pool->give_back(old, site);
		return NULL;
	}
	block = allocate(pool, size, site);
	if(!block)
		return NULL;
	pool->copy(block, size, old);
	pool->give_back(old, site);
	return block;
}

static void *checked_realloc(
		void *manager, void *old, size_t size SITE_PARAMETERS)
{
	return reallocate(pool_of(manager), old, size, SITE);
}

/* As realloc, but the old block is freed after a failure too. */
static void *checked_reallocxf(
		void *manager, void *old, size_t size SITE_PARAMETERS)
{
	void *block = reallocate(pool_of(manager), old, size, SITE);
	bool failed = !block && size > 0;

	if(failed && old)
		pool_of(manager)->give_back(old, SITE);
	return block;
}

/* A free and then a malloc: the contents are not kept. */
static void *checked_resize(
		void *manager, void *old, size_t size SITE_PARAMETERS)
{
	if(old)
		shared_pool.give_back(old, SITE);
	return allocate(&shared_pool, size, SITE);
}

#ifdef shm_setfunc
/* q_malloc would write this label over our header. */
static void ignore_label(void *manager, void *block, char *label)
{
}
#endif

static void replace_private_entries(void)
{
	_pkg_root.xmalloc = checked_malloc;
	_pkg_root.xmallocxz = checked_mallocxz;
	_pkg_root.xrealloc = checked_realloc;
	_pkg_root.xreallocxf = checked_reallocxf;
	_pkg_root.xfree = checked_free;
}

static void replace_shared_entries(void)
{
	_shm_root.xmalloc = checked_malloc;
	_shm_root.xmalloc_unsafe = checked_malloc_unsafe;
	_shm_root.xmallocxz = checked_mallocxz;
	_shm_root.xrealloc = checked_realloc;
	_shm_root.xreallocxf = checked_reallocxf;
	_shm_root.xresize = checked_resize;
	_shm_root.xfree = checked_free;
	_shm_root.xfree_unsafe = checked_free_unsafe;
	_shm_root.xavailable = shared_available;
	_shm_root.xinfo = shared_info;
	_shm_root.xdestroy = shared_destroy;
#ifdef shm_setfunc
	_shm_root.xsetfunc = ignore_label;
#endif
}

static bool has_shared_pool(void)
{
	/* Kamailio makes the pool at the first modparam, which may come later. */
	return shm_initialized() || init_shm() == 0;
}

__attribute__((constructor)) static void install(void)
{
	report_init();
	if(!has_shared_pool() || !shared_init()) {
		report_line("ERROR: pools: cannot wrap shared memory");
		report_end();
	}
	private_init();
	failures_init();
	replace_private_entries();
	replace_shared_entries();
}
