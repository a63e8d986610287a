/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A module for the benchmark. probe_detect() runs ims_emerg_detect() once on
 * the request at hand, and logs its time and what it tried to allocate. */
#include <dlfcn.h>
#include <time.h>

#include "core/mem/pkg.h"
#include "core/mem/shm.h"
#include "core/sr_module.h"

MODULE_VERSION

static cmd_function detect;
static long *allocations; /* count_malloc.so adds the C library's */

static void *refuse(void)
{
	++*allocations;
	return NULL;
}

static long nanoseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000 + now.tv_nsec;
}

static int probe_detect(sip_msg_t *msg, char *first, char *second)
{
	sr_pkg_api_t private = _pkg_root;
	sr_shm_api_t shared = _shm_root;
	long before, idle, started, ended;
	int result;

	_pkg_root.xmalloc = _pkg_root.xmallocxz = _shm_root.xmalloc =
			_shm_root.xmallocxz = (sr_malloc_f)(void (*)(void))refuse;
	/* The first reading warms the clock up, and the next two give its cost. */
	nanoseconds();
	before = *allocations;
	idle = nanoseconds();
	started = nanoseconds();
	result = detect(msg, NULL, NULL);
	ended = nanoseconds();
	before = *allocations - before;
	_pkg_root = private;
	_shm_root = shared;
	LM_NOTICE("probe %ld ns, %ld allocations\n",
			ended - started - (started - idle), before);
	return result;
}

static int mod_init(void)
{
	detect = find_export("ims_emerg_detect", 0, 0);
	allocations = dlsym(RTLD_DEFAULT, "counted_allocations");
	return detect && allocations ? 0 : -1;
}

static cmd_export_t commands[] = {
		{"probe_detect", probe_detect, 0, NULL, NULL, REQUEST_ROUTE}, {0}};

struct module_exports exports = {.name = "probe",
		.dlflags = DEFAULT_DLFLAGS,
		.cmds = commands,
		.init_mod_f = mod_init};
