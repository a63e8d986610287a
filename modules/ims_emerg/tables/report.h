/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is wrong with an operator's files: "psaps.csv:14: backup ...". */
#ifndef IMS_EMERG_TABLES_REPORT_H
#define IMS_EMERG_TABLES_REPORT_H

#include <stdarg.h>

#include "../sip/text.h"

/* Further findings are counted but not kept. */
#define REPORT_KEPT 1000
#define REPORT_LINE_MAX 400

typedef enum
{
	REPORT_ERROR,
	REPORT_WARNING,
	REPORT_CHANGE,
	REPORT_LEVELS
} report_level_t;

extern const char *const report_level_names[REPORT_LEVELS];

typedef struct
{
	char line[REPORT_LEVELS][REPORT_KEPT][REPORT_LINE_MAX];
	size_t count[REPORT_LEVELS];
	/* If set, hears how a long load is going, about once a second. */
	void (*progress)(const char *file, unsigned line);
} report_t;

/* `line` 0 is the file as a whole. The text is made printable. */
__attribute__((format(printf, 5, 6))) void report_add(report_t *report,
		report_level_t level, const char *file, unsigned line,
		const char *format, ...);
void report_addv(report_t *report, report_level_t level, const char *file,
		unsigned line, const char *format, va_list args);

static inline size_t report_kept(const report_t *report, report_level_t level)
{
	return report->count[level] < REPORT_KEPT ? report->count[level]
											  : REPORT_KEPT;
}

#endif
