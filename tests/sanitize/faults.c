/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Kamailio module that commits faults on request, to show that each is
 * reported. The script calls commit("name"); the parameters at_start and
 * at_stop name a step too. */
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

#include "core/globals.h"
#include "core/mem/mem.h"
#include "core/mem/shm_mem.h"
#include "core/sr_module.h"

/* Not a multiple of 8, so that the first byte past it is in no red zone. */
#define SIZE 21

/* Allocated before the fork, so that each process knows it. */
static char *common_block;

static char *at_start = "nothing";
static char *at_stop = "nothing";

/* Volatile, so that the compiler neither drops nor refuses the faults. */
static volatile int sink;
static volatile int largest = INT_MAX;

static void nothing(void)
{
}

static void free_common(void)
{
	shm_free(common_block);
}

static void read_common(void)
{
	sink = common_block[0] != 0;
}

static void use_shared_after_free(void)
{
	free_common();
	/* Without a quarantine, this block would take the place of the other. */
	sink = shm_malloc(SIZE) != NULL;
	read_common();
}

static void use_shared_after_unsafe_free(void)
{
	shm_global_lock();
	shm_free_unsafe(common_block);
	shm_global_unlock();
	read_common();
}

static void use_shared_after_realloc(void)
{
	sink = shm_realloc(common_block, SIZE - 1) != NULL;
	read_common();
}

static void use_large_shared_after_free(void)
{
	common_block = shm_malloc(shm_mem_size / 2);
	free_common();
	read_common();
}

static void overflow_shared(void)
{
	common_block[SIZE] = 1;
}

static void underflow_shared(void)
{
	common_block[-1] = 1;
}

static void free_shared_twice(void)
{
	free_common();
	free_common();
}

static void free_inside_shared(void)
{
	shm_free(common_block + 8);
}

static void free_private_as_shared(void)
{
	shm_free(pkg_malloc(SIZE));
}

static void use_private_after_free(void)
{
	char *block = pkg_mallocxz(SIZE);

	pkg_free(block);
	sink = block[0] != 0;
}

static void overflow_signed(void)
{
	sink = largest + 1;
}

/* ASan reports the abort, with the line that called this. */
static void require(bool holds)
{
	if(!holds)
		abort();
}

/* No fault: realloc keeps the contents, and a failed one keeps the block. */
static void reallocate_rightly(void)
{
	char *shared = shm_mallocxz(SIZE);
	char *private = pkg_mallocxz(SIZE);

	shared[SIZE - 1] = 'S';
	private[SIZE - 1] = 'P';
	require(!shm_realloc(shared, shm_mem_size));
	shared = shm_realloc(shared, 2 * SIZE);
	private = pkg_realloc(private, 2 * SIZE);
	require(shared[0] == 0 && shared[SIZE - 1] == 'S');
	require(private[0] == 0 && private[SIZE - 1] == 'P');
	require(!shm_reallocxf(shared, 0));
	require(!pkg_reallocxf(private, 0));
}

/* Takes all of shared memory, then frees it. Returns the number of blocks. */
static size_t fill_and_empty(void)
{
	void **list = NULL;
	size_t count = 0;

	for(;;) {
		void **block = shm_malloc(1024);

		if(!block)
			break;
		*block = list;
		list = block;
		count++;
	}
	while(list) {
		void **next = *list;

		shm_free(list);
		list = next;
	}
	return count;
}

/* No fault: memory in the quarantine counts as available, and can be had. */
static void exhaust_shared(void)
{
	unsigned long available = shm_available();
	size_t first_count = fill_and_empty();
	long drift = (long)(shm_available() - available);

	require(labs(drift) < (long)shm_mem_size / 1000);
	require(fill_and_empty() > first_count * 99 / 100);
}

#define STEP(function)                                                         \
	{                                                                          \
#function, function                                                    \
	}

static const struct
{
	const char *name;
	void (*run)(void);
} steps[] = {STEP(nothing), STEP(free_common), STEP(read_common),
		STEP(use_shared_after_free), STEP(use_shared_after_unsafe_free),
		STEP(use_shared_after_realloc), STEP(use_large_shared_after_free),
		STEP(overflow_shared), STEP(underflow_shared), STEP(free_shared_twice),
		STEP(free_inside_shared), STEP(free_private_as_shared),
		STEP(use_private_after_free), STEP(overflow_signed),
		STEP(reallocate_rightly), STEP(exhaust_shared)};

static void run_step(const char *name)
{
	for(size_t i = 0; i < sizeof(steps) / sizeof(*steps); i++) {
		if(strcmp(steps[i].name, name) == 0) {
			steps[i].run();
			return;
		}
	}
	abort();
}

static int commit(sip_msg_t *msg, char *name, char *unused)
{
	run_step(name);
	return 1;
}

static int mod_init(void)
{
	common_block = shm_mallocxz(SIZE);
	run_step(at_start);
	return 0;
}

static void mod_destroy(void)
{
	run_step(at_stop);
}

static cmd_export_t commands[] = {
		{"commit", commit, 1, NULL, NULL, REQUEST_ROUTE}, {0}};

static param_export_t parameters[] = {{"at_start", PARAM_STRING, &at_start},
		{"at_stop", PARAM_STRING, &at_stop}, {0}};

#pragma GCC visibility push(default)

MODULE_VERSION

struct module_exports exports = {.name = "faults",
		.dlflags = DEFAULT_DLFLAGS,
		.cmds = commands,
		.params = parameters,
		.init_mod_f = mod_init,
		.destroy_mod_f = mod_destroy};

#pragma GCC visibility pop
