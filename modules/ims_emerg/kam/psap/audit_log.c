/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit_log.h"

#include <fcntl.h>
#include <limits.h>

#include "core/globals.h"
#include "core/pt.h"

#include "../message/message.h"
#include "../runtime/line_queue.h"
#include "../runtime/log_queue.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"

#define GATHER_MS 100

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

static line_queue_t queue = {.process = {.name = "ims_emerg audit"},
		.write = write_lines,
		.pause = GATHER_MS};

void audit_log_add(span_t line)
{
	unsigned long dropped = log_queue_dropped();

	/* The main process has lines only while it stops, when the audit process is
	 * gone. */
	if(process_no == 0) {
		write_lines(line);
		return;
	}
	if(line_queue_add(&queue, line))
		return;
	write_to_log(line);
	if(log_queue_dropped() != dropped)
		stats_count(STAT_audit_dropped);
}

static void run(void)
{
	static char buffer[MESSAGE_MAX];

	/* Its lines may wait for the log, and so are the last to be dropped. */
	log_queue_bypass();
	(void)setvbuf(stderr, buffer, _IOFBF, sizeof(buffer));
	/* An empty write shows a wrong path before the first call. */
	if(*params.audit_file)
		append_to_file(SPAN_NONE);
	(void)fflush(stderr);
	line_queue_serve(&queue);
}

bool audit_log_init(void)
{
	return !params.audit || line_queue_init(&queue);
}

bool audit_log_fork(void)
{
	return process_fork(&queue.process, run);
}

void audit_log_destroy(void)
{
	line_queue_flush(&queue);
}
