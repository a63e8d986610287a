/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Preloaded into a server, this steps its wall clock and stalls one folder's
 * disk. EMERG_MACHINE_FILE holds the two numbers of `faults`, which a test
 * changes. */
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static volatile struct
{
	long step; /* seconds */
	long is_stalled;
} * faults;

static int (*real_clock_gettime)(clockid_t, struct timespec *);
static ssize_t (*real_write)(int, const void *, size_t);
static ssize_t (*real_pwrite)(int, const void *, size_t, off_t);

/* Another library's constructor may call us before ours has run. */
static void set_up(void)
{
	const char *path;
	int file;

	if(faults)
		return;
	real_clock_gettime = dlsym(RTLD_NEXT, "clock_gettime");
	real_write = dlsym(RTLD_NEXT, "write");
	real_pwrite = dlsym(RTLD_NEXT, "pwrite");
	path = getenv("EMERG_MACHINE_FILE");
	if(!path)
		abort();
	file = open(path, O_RDONLY);
	faults = mmap(NULL, sizeof(*faults), PROT_READ, MAP_SHARED, file, 0);
	close(file);
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
	int result;

	set_up();
	result = real_clock_gettime(clock, now);
	if(clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE)
		now->tv_sec += faults->step;
	return result;
}

int gettimeofday(struct timeval *now, void *zone)
{
	struct timespec exact;

	clock_gettime(CLOCK_REALTIME, &exact);
	*now = (struct timeval){exact.tv_sec, exact.tv_nsec / 1000};
	return 0;
}

time_t time(time_t *now)
{
	struct timespec exact;

	clock_gettime(CLOCK_REALTIME, &exact);
	if(now)
		*now = exact.tv_sec;
	return exact.tv_sec;
}

/* The slow disk is any folder of that name. */
static void wait_for_disk(int file)
{
	char link[64], path[PATH_MAX] = "";

	set_up();
	if(!faults->is_stalled)
		return;
	(void)snprintf(link, sizeof(link), "/proc/self/fd/%d", file);
	if(readlink(link, path, sizeof(path) - 1) < 0)
		return;
	while(faults->is_stalled && strstr(path, "/slow-disk/"))
		usleep(10000);
}

ssize_t write(int file, const void *data, size_t len)
{
	wait_for_disk(file);
	return real_write(file, data, len);
}

ssize_t pwrite(int file, const void *data, size_t len, off_t offset)
{
	wait_for_disk(file);
	return real_pwrite(file, data, len, offset);
}
