/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report.h"

#include <stdio.h>

const char *const report_prefixes[REPORT_LEVELS] = {
		"error: ", "warning: ", "change: ", ""};

static bool has_room(
		report_t *report, report_level_t level, const char *wording)
{
	size_t alike = 0;

	if(report->kept[level] == REPORT_KEPT || level != REPORT_WARNING)
		return report->kept[level] < REPORT_KEPT;
	for(size_t i = 0; i < report->kept[level]; i++)
		alike += report->wording[i] == wording;
	report->wording[report->kept[level]] = wording;
	return alike
		   < (report->kept_alike ? report->kept_alike : REPORT_KEPT_ALIKE);
}

void report_place(
		report_t *report, report_level_t level, size_t first, box_t place)
{
	for(size_t i = first; i < report->kept[level]; i++)
		report->place[level][i] = place;
}

void report_addv(report_t *report, report_level_t level, const char *file,
		unsigned line, const char *format, va_list args)
{
	char cause[REPORT_LINE_MAX];
	size_t index = report->kept[level];
	text_t text;

	report->count[level]++;
	if(!has_room(report, level, format))
		return;
	report->place[level][report->kept[level]++] = BOX_EMPTY;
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
