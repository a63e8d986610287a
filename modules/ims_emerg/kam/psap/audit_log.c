/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit_log.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdatomic.h>

#include "core/cfg/cfg_struct.h"
#include "core/globals.h"
#include "core/locking.h"
#include "core/mem/shm_mem.h"
#include "core/pt.h"

#include "../message/message.h"
#include "../runtime/params.h"
#include "../runtime/process.h"

#define GATHER_MS 100
#define HALF_SIZE ((size_t)256 * 1024)

/* Workers fill one half while the other is being written. */
static struct
{
	gen_lock_t lock;
	int filling;
	atomic_size_t len[2];
	char lines[2][HALF_SIZE];
} * shared;

static process_t process = {.name = "ims_emerg audit"};

/* Appends to `audit_file`, and gives the lines that it could not write whole.
 * The file is opened each time, so that rotating it needs no signal. */
static span_t append_to_file(span_t lines)
{
	char path[PATH_MAX];
	int fd = open(params_run_path(params.audit_file, path),
			O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0640);
	ssize_t written = fd >= 0 ? write(fd, lines.s, lines.len) : 0;

	if(fd < 0 || written != (ssize_t)lines.len)
		LM_ERR("cannot write to %s: %s\n", path, strerror(errno));
	if(fd >= 0)
		close(fd);
	while(written > 0 && lines.s[written - 1] != '\n')
		written--;
	return span_skip(lines, written > 0 ? (size_t)written : 0);
}

/* stderr is flushed before it holds more than PIPE_BUF, as only a write of up
 * to that size is never mixed with another process's. */
static void write_to_log(span_t lines)
{
	const size_t prefix = 200; /* the most that Kamailio puts before a line */
	size_t buffered = 0;

	while(lines.len) {
		span_t line = span_cut(&lines, "\n");

		if(buffered + prefix + line.len > PIPE_BUF) {
			(void)fflush(stderr);
			buffered = 0;
		}
		buffered += prefix + line.len;
		LM_NOTICE("audit %.*s\n", SPAN_FMT(line));
	}
	(void)fflush(stderr);
}

/* What the file does not take goes to the log. */
static void write_lines(span_t lines)
{
	if(*params.audit_file && lines.len)
		lines = append_to_file(lines);
	write_to_log(lines);
}

static void write_half(int half)
{
	write_lines((span_t){shared->lines[half], shared->len[half]});
	shared->len[half] = 0;
}

/* False if the half that is being filled has no room. */
static bool enqueue(span_t line)
{
	size_t len;
	bool fits;

	lock_get(&shared->lock);
	len = shared->len[shared->filling];
	fits = len + line.len <= HALF_SIZE;
	if(fits) {
		memcpy(shared->lines[shared->filling] + len, line.s, line.len);
		shared->len[shared->filling] += line.len;
	}
	lock_release(&shared->lock);
	if(fits && len == 0)
		process_wake(&process);
	return fits;
}

void audit_log_add(span_t line)
{
	/* The main process has lines only while it stops, when the audit process is
	 * gone. */
	bool is_main_process = process_no == 0;

	if(is_main_process || !enqueue(line))
		write_lines(line);
}

/* With no buffer, later C libraries write a long line in pieces, between which
 * another process may write. */
static void buffer_stderr(int mode)
{
	char *buffer = log_stderr ? malloc(MESSAGE_MAX) : NULL;

	if(buffer)
		(void)setvbuf(stderr, buffer, mode, MESSAGE_MAX);
}

static void run(void)
{
	buffer_stderr(_IOFBF);
	/* An empty write shows a wrong path before the first call. */
	if(*params.audit_file)
		append_to_file(SPAN_NONE);
	(void)fflush(stderr);
	for(;;) {
		int half;
		process_wait(&process, -1);
		cfg_update();
		lock_get(&shared->lock);
		half = shared->filling;
		shared->filling = !half;
		lock_release(&shared->lock);
		/* A stop in the middle would have audit_log_destroy() write the same
		 * lines again. */
		process_hold_stop(true);
		write_half(half);
		process_hold_stop(false);
		poll(NULL, 0, GATHER_MS);
	}
}

bool audit_log_init(void)
{
	buffer_stderr(_IOLBF);
	if(!params.audit)
		return true;
	shared = shm_mallocxz(sizeof(*shared));
	if(!shared || !lock_init(&shared->lock))
		return false;
	return process_init(&process, 0);
}

bool audit_log_fork(void)
{
	return process_fork(&process, run);
}

/* It does not take the lock, which a process that was stopped may hold. */
void audit_log_destroy(void)
{
	if(!shared)
		return;
	write_half(!shared->filling);
	write_half(shared->filling);
}
