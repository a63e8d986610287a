/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "log_queue.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/dprint.h"
#include "core/pt.h"

#include "line_queue.h"
#include "stats.h"

#define LONGEST_LINE 65536

static void write_out(span_t text);

static line_queue_t queue = {
		.process = {.name = "ims_emerg log"}, .write = write_out};
static FILE *real_stderr, *queued_stderr;
static km_log_f real_syslog;
static unsigned long dropped;

static void add(span_t text)
{
	if(line_queue_add(&queue, text))
		return;
	dropped++;
	stats_count(STAT_log_dropped);
}

static ssize_t add_for_stderr(void *unused, const char *text, size_t len)
{
	add((span_t){text, len});
	return (ssize_t)len;
}

/* An entry is the priority, a space, the line and a NUL. */
static void add_for_syslog(int priority, const char *format, ...)
{
	static char entry[LONGEST_LINE];
	int start = snprintf(entry, sizeof(entry), "%d ", priority);
	va_list arguments;

	va_start(arguments, format);
	(void)vsnprintf(
			entry + start, sizeof(entry) - (size_t)start, format, arguments);
	va_end(arguments);
	add((span_t){entry, strlen(entry) + 1});
}

/* Whole lines of up to PIPE_BUF at a time, as only such a write is never mixed
 * with another process's. */
static void write_to_stderr(span_t text)
{
	while(text.len) {
		const char *end = memrchr(
				text.s, '\n', text.len < PIPE_BUF ? text.len : PIPE_BUF);
		ssize_t written;

		if(!end)
			end = memchr(text.s, '\n', text.len);
		written = write(STDERR_FILENO, text.s,
				end ? (size_t)(end + 1 - text.s) : text.len);
		if(written < 0 && errno != EINTR) {
			span_cut(&text, "\n");
			stats_count(STAT_log_dropped);
		} else if(written > 0) {
			text = span_skip(text, (size_t)written);
		}
	}
}

static void write_to_syslog(span_t entries)
{
	while(entries.len) {
		char *line;
		int priority = (int)strtol(entries.s, &line, 10);

		real_syslog(priority, "%s", line + 1);
		entries = span_skip(entries, strlen(entries.s) + 1);
	}
}

static void write_out(span_t text)
{
	static long reported;
	long lost;

	if(log_stderr)
		write_to_stderr(text);
	else
		write_to_syslog(text);
	lost = stats_value(STAT_log_dropped) - reported;
	reported += lost;
	if(lost > 0 && process_no != 0)
		LM_WARN("the log was stalled, and %ld lines were dropped\n", lost);
}

/* With no buffer, later C libraries write a long line in pieces, between which
 * another process may write. */
static bool buffer_by_line(FILE *stream, char buffer[LONGEST_LINE])
{
	return setvbuf(stream, buffer, _IOLBF, LONGEST_LINE) == 0;
}

bool log_queue_init(void)
{
	static char queued_buffer[LONGEST_LINE], real_buffer[LONGEST_LINE];

	real_stderr = stderr;
	queued_stderr = fopencookie(
			NULL, "w", (cookie_io_functions_t){.write = add_for_stderr});
	if(!queued_stderr || !buffer_by_line(queued_stderr, queued_buffer))
		return false;
	return buffer_by_line(real_stderr, real_buffer) && line_queue_init(&queue);
}

void log_queue_use(void)
{
	if(log_stderr) {
		stderr = queued_stderr;
	} else if(_km_log_func != add_for_syslog) {
		real_syslog = _km_log_func;
		km_log_func_set(add_for_syslog);
	}
}

void log_queue_bypass(void)
{
	if(real_stderr)
		stderr = real_stderr;
	if(_km_log_func == add_for_syslog)
		km_log_func_set(real_syslog);
	real_syslog = _km_log_func;
}

unsigned long log_queue_dropped(void)
{
	return dropped;
}

static void run(void)
{
	log_queue_bypass();
	line_queue_serve(&queue);
}

bool log_queue_fork(void)
{
	return process_fork(&queue.process, run);
}

void log_queue_destroy(void)
{
	log_queue_bypass();
	line_queue_flush(&queue);
}
