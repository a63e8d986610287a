/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "live_tables.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "core/globals.h"
#include "core/mem/shm_mem.h"
#include "core/ut.h"

#include "../../check/check.h"
#include "../../tables/load.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"

/* Readers count themselves into the current slot. A reload fills the other,
 * turns `current`, and frees the old once its readers have left. */
static struct
{
	live_tables_t slot[2];
	atomic_int readers[2];
	atomic_int current;
	atomic_uint generation;
} * shared;

static char *directory = "";

/* A lock on a file, since that ends with a process that is killed. */
static int turn = -1;

live_tables_t live_acquire(void)
{
	for(;;) {
		int slot = shared->current;
		shared->readers[slot]++;
		if(slot == shared->current)
			return shared->slot[slot];
		shared->readers[slot]--;
	}
}

void live_release(live_tables_t live)
{
	shared->readers[live.slot]--;
}

unsigned live_generation(void)
{
	return shared->generation;
}

static void set_turn(short type)
{
	struct flock whole = {.l_type = type};

	while(fcntl(turn, F_SETLKW, &whole) < 0 && errno == EINTR)
		;
}

const snapshot_t *live_pause_reloads(void)
{
	set_turn(F_WRLCK);
	return shared->slot[shared->current].tables;
}

void live_resume_reloads(void)
{
	set_turn(F_UNLCK);
}

const char *live_directory(void)
{
	return directory;
}

static void log_progress(const char *file, unsigned line)
{
	LM_NOTICE("loading %s: at line %u\n", file, line);
}

report_t *live_new_report(void)
{
	report_t *report = calloc(1, sizeof(*report));

	if(report)
		report->progress = log_progress;
	return report;
}

/* Of each kind. ims_emerg.check gives more. */
#define LOGGED 200

static void log_report(const report_t *report)
{
	for(size_t i = 0; i < report->kept[REPORT_WARNING] && i < LOGGED; i++)
		LM_WARN("%s\n", report->line[REPORT_WARNING][i]);
	for(size_t i = 0; i < report->count[REPORT_ERROR] && i < LOGGED; i++)
		LM_ERR("%s\n", report->line[REPORT_ERROR][i]);
	for(size_t i = 0; i < report->kept[REPORT_NOTE]; i++)
		LM_INFO("%s\n", report->line[REPORT_NOTE][i]);
	if(report->count[REPORT_ERROR] > LOGGED
			|| report->count[REPORT_WARNING] > LOGGED
			|| report->count[REPORT_WARNING] > report->kept[REPORT_WARNING])
		LM_WARN("%zu errors and %zu warnings in all\n",
				report->count[REPORT_ERROR], report->count[REPORT_WARNING]);
}

#define MIB ((size_t)1 << 20)

/* TLSF reuses a hole only for a request that is within the hole's size class.
 * A size on a class boundary lets the next reload take this one's place. */
static size_t whole_class(size_t bytes)
{
	size_t step = 1;

	while(step * 32 <= bytes)
		step *= 2;
	return (bytes + step - 1) / step * step;
}

/* Calls need memory during a reload and after it, so the tables may not take
 * the last of it. */
static void *allocate(size_t bytes, report_t *report)
{
	size_t reserve = shm_mem_size / 8 < 64 * MIB ? shm_mem_size / 8 : 64 * MIB;
	size_t available = shm_available(), used = shm_mem_size - available;
	size_t live_bytes = shared->slot[shared->current].bytes;
	/* The old copy may lie in the middle of the free space, so only room for
	 * two more is sure to hold one. */
	size_t needed = used - live_bytes
					+ 3 * (live_bytes > bytes ? live_bytes : bytes) * 17 / 16;
	void *block = bytes + reserve <= available ? shm_malloc(bytes) : NULL;

	if(needed < shm_mem_size)
		needed = shm_mem_size + bytes;
	needed += needed / 7 < 64 * MIB ? needed / 7 : 64 * MIB;
	if(!block)
		report_add(report, REPORT_ERROR, "shared memory", 0,
				"the tables take %zu MB in one piece and %zu MB of %zu MB is "
				"free; start Kamailio with -m %zu or more",
				bytes / MIB + 1, available / MIB, (size_t)shm_mem_size / MIB,
				needed / MIB + 1);
	return block;
}

static void publish(live_tables_t next)
{
	int old = shared->current;

	next.slot = !old;
	shared->slot[next.slot] = next;
	shared->current = next.slot;
	shared->generation++;
	while(shared->readers[old])
		sleep_us(200);
	if(shared->slot[old].tables)
		shm_free((void *)shared->slot[old].tables);
}

bool live_reload(report_t *report)
{
	long started;
	snapshot_t loaded = {0};
	void *block = NULL;

	live_pause_reloads();
	started = clock_ms();
	if(!*directory || tables_load(directory, &loaded, report))
		block = allocate(whole_class(snapshot_flat_size(&loaded)), report);
	if(block) {
		const snapshot_t *flat = snapshot_flatten(&loaded, block);
		publish((live_tables_t){flat, snapshot_flat_size(flat),
				clock_ms() - started, time(NULL), 0});
		check_quickly(flat, report);
	}
	snapshot_clear(&loaded);
	malloc_trim(0);
	live_resume_reloads();
	log_report(report);
	return block != NULL;
}

bool live_init(void)
{
	str name = {params.tables_dir, (int)strlen(params.tables_dir)};
	report_t *report = live_new_report();
	bool loaded;

	if(name.len)
		directory = get_abs_pathname(NULL, &name);
	shared = shm_mallocxz(sizeof(*shared));
	turn = memfd_create("ims_emerg reloads", MFD_CLOEXEC);
	loaded = turn >= 0 && report && directory && shared && live_reload(report);
	if(!loaded)
		LM_ERR("cannot load the tables in \"%s\"\n", params.tables_dir);
	free(report);
	return loaded;
}
