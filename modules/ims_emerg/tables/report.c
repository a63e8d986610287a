/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report.h"

#include <stdio.h>

const char *const report_level_names[REPORT_LEVELS] = {
		"error", "warning", "change"};

void report_addv(report_t *report, report_level_t level, const char *file,
		unsigned line, const char *format, va_list args)
{
	char cause[REPORT_LINE_MAX];
	size_t index = report->count[level]++;
	text_t text;

	if(index >= REPORT_KEPT)
		return;
	text = TEXT_ON(report->line[level][index]);
	text_add_printable(&text, span_of(file));
	if(line)
		text_printf(&text, ":%u", line);
	text_put(&text, ": ");
	if(vsnprintf(cause, sizeof(cause), format, args) > 0)
		text_add_printable(&text, span_of(cause));
}

void report_add(report_t *report, report_level_t level, const char *file,
		unsigned line, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report_addv(report, level, file, line, format, args);
	va_end(args);
}
