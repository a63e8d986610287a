/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One page with a map of the tables and of what the check has found. */
#ifndef IMS_EMERG_CHECK_HTML_H
#define IMS_EMERG_CHECK_HTML_H

#include <jansson.h>

#include "check/observer.h"
#include "tables/report.h"

typedef struct
{
	observer_t observer; /* give this to the check */
	json_t *shapes, *rows;
	size_t row_count[MARKS], vertices;
} html_t;

html_t html_new(void);

/* NULL, or the file that could not be read or written, with errno set. */
const char *html_write(const html_t *html, const snapshot_t *snapshot,
		const report_t *report, const char *path);

void html_clear(html_t *html);

#endif
