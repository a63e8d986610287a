/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "shared.h"

#include <sanitizer/asan_interface.h>
#include <stdatomic.h>

#include "core/globals.h"
#include "core/mem/shm.h"

#include "block.h"
#include "report.h"
#include "shadow.h"

/* The quarantine holds at most this fraction of the pool. */
#define QUARANTINE_DIVISOR 16

/* Kamailio's own allocator. */
static sr_shm_api_t original;

/* The bytes that Kamailio's allocator adds to each block. */
static size_t overhead;

/* Freed blocks that may not be reused yet, under the lock of shared memory. */
static struct
{
	header_t *oldest;
	header_t *newest;
	atomic_size_t bytes;
} * quarantine;

static size_t cost_of(const header_t *header)
{
	return block_extent(header->size) + overhead;
}

/* The block stays poisoned until its memory is allocated again. */
static void release_oldest(void)
{
	header_t *header = quarantine->oldest;

	quarantine->oldest = header->next_in_quarantine;
	quarantine->bytes -= cost_of(header);
	original.xfree_unsafe(
			original.mem_block, header SITE_ARGUMENTS(header->freed_at));
}

static void put_in_quarantine(header_t *header)
{
	header->next_in_quarantine = NULL;
	if(quarantine->oldest)
		quarantine->newest->next_in_quarantine = header;
	else
		quarantine->oldest = header;
	quarantine->newest = header;
	quarantine->bytes += cost_of(header);
	while(quarantine->oldest
			&& quarantine->bytes > shm_mem_size / QUARANTINE_DIVISOR)
		release_oldest();
}

static _Noreturn void refuse(
		const char *fault, const void *block, const header_t *header)
{
	report_line("ERROR: pools: %s of shared memory at %p", fault, block);
	if(header)
		block_describe(header, block);
	report_end();
}

/* The header of a block that is about to be freed; NULL if the block is older
 * than the wrapper. Ends the process if the block may not be freed. */
static header_t *header_for_free(void *block)
{
	header_t *header;

	if(!shm_address_in(block))
		refuse("bad-free", block, NULL);
	header = block_header(block);
	if(header && header->freed_by)
		refuse("double-free", block, header);
	if(header)
		return header;
	header = block_around(block, original.mem_pool);
	if(header)
		refuse("bad-free", block, header);
	return NULL;
}

static void *take_original(size_t bytes, site_t site)
{
	return original.xmalloc_unsafe(
			original.mem_block, bytes SITE_ARGUMENTS(site));
}

static void *take_unsafe(size_t size, site_t site)
{
	void *memory;

	if(size > shm_mem_size)
		return NULL;
	memory = take_original(block_extent(size), site);
	if(!memory) {
		/* The whole quarantine goes, so that its blocks can join. */
		while(quarantine->oldest)
			release_oldest();
		memory = take_original(block_extent(size), site);
	}
	return memory ? block_open(memory, size, site) : NULL;
}

static void give_back_unsafe(void *block, site_t site)
{
	header_t *header = block ? header_for_free(block) : NULL;

	/* Kamailio's allocator gets its old blocks, and NULL, of which it warns. */
	if(!header) {
		original.xfree_unsafe(original.mem_block, block SITE_ARGUMENTS(site));
		return;
	}
	block_close(header, site);
	put_in_quarantine(header);
}

static void *take(size_t size, site_t site)
{
	void *block;

	shm_global_lock();
	block = take_unsafe(size, site);
	shm_global_unlock();
	return block;
}

static void give_back(void *block, site_t site)
{
	shm_global_lock();
	give_back_unsafe(block, site);
	shm_global_unlock();
}

/* An old block's size is unknown, so this may read on into poisoned blocks.
 * The loads are volatile so that they do not become a call of memcpy, which
 * ASan checks. */
static void copy_old_block(char *to, size_t room, const volatile char *block)
{
	const char *pool_end = (char *)original.mem_pool + shm_mem_size;

	for(size_t i = 0; i < room && block + i < pool_end; i++)
		to[i] = block[i];
}

static void copy(void *to, size_t room, void *block)
{
	header_t *header = header_for_free(block);

	if(header)
		memcpy(to, block, header->size < room ? header->size : room);
	else
		copy_old_block(to, room, block);
}

const pool_t shared_pool = {take, give_back, copy};
const pool_t shared_pool_unsafe = {take_unsafe, give_back_unsafe, copy};

unsigned long shared_available(void *manager)
{
	return original.xavailable(manager) + quarantine->bytes;
}

void shared_info(void *manager, struct mem_info *info)
{
	size_t waiting = quarantine->bytes;

	original.xinfo(manager, info);
	info->free_size += waiting;
	info->real_used -= waiting;
}

void shared_destroy(void)
{
	shadow_forget();
	original.xdestroy();
}

/* ASan knows only malloc's blocks, and calls any other address wild. */
static void add_history_to_report(const char *report)
{
	void *address = __asan_get_report_address();
	header_t *header;

	if(!shm_address_in(address))
		return;
	header = block_around(address, original.mem_pool);
	if(header)
		block_describe(header, address);
}

bool shared_init(void)
{
	unsigned long available = shm_available();

	original = _shm_root;
	/* The quarantine's record also fills the unchecked start of the pool. */
	quarantine = shm_mallocxz(shadow_margin());
	if(!quarantine)
		return false;
	overhead = available - shm_available() - shadow_margin();
	__asan_set_error_report_callback(add_history_to_report);
	return shadow_share(original.mem_pool, shm_mem_size);
}
