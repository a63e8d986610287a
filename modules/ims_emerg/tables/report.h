/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is wrong with an operator's files: "psaps.csv:14: backup ...". */
#ifndef IMS_EMERG_TABLES_REPORT_H
#define IMS_EMERG_TABLES_REPORT_H

#include <stdarg.h>

#include "../sip/text.h"
#include "boxtree.h"

/* Further findings are counted but not kept. */
#define REPORT_KEPT 1000
#define REPORT_LINE_MAX 400
/* Of warnings with one wording, so that no kind crowds out the others. */
#define REPORT_KEPT_ALIKE 40

typedef enum
{
	REPORT_ERROR,
	REPORT_WARNING,
	REPORT_CHANGE,
	REPORT_NOTE, /* how a file was read */
	REPORT_LEVELS
} report_level_t;

typedef struct
{
	char line[REPORT_LEVELS][REPORT_KEPT][REPORT_LINE_MAX];
	box_t place[REPORT_LEVELS][REPORT_KEPT]; /* BOX_EMPTY if it has none */
	const char *wording[REPORT_KEPT];		 /* of each warning */
	size_t count[REPORT_LEVELS], kept[REPORT_LEVELS];
	size_t kept_alike; /* if not 0, in place of REPORT_KEPT_ALIKE */
	/* If set, hears how a long load is going, about once a second. */
	void (*progress)(const char *file, unsigned line);
} report_t;

/* `line` 0 is the file as a whole. The text is made printable. */
__attribute__((format(printf, 5, 6))) void report_add(report_t *report,
		report_level_t level, const char *file, unsigned line,
		const char *format, ...);
void report_addv(report_t *report, report_level_t level, const char *file,
		unsigned line, const char *format, va_list args);

/* Gives a place to the findings of a level from that one on. Take `first` from
 * `kept` before adding them. */
void report_place(
		report_t *report, report_level_t level, size_t first, box_t place);

/* What stands before a line when it is shown. */
extern const char *const report_prefixes[REPORT_LEVELS];

#endif
