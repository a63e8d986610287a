/* SPDX-License-Identifier: GPL-2.0-or-later */
/* CSV as people and spreadsheets save it: finds the delimiter and the header,
 * and hands over each row's cells in the order that the table declares. */
#ifndef IMS_EMERG_TABLES_SHEET_H
#define IMS_EMERG_TABLES_SHEET_H

#include "header.h"

#define SHEET_MAX_CELL 1000

typedef struct
{
	const column_t *columns;
	size_t count;
	/* The cells are trimmed, and empty for an absent column. They last until it
	 * returns. */
	void (*add_row)(loader_t *loader, const span_t *cells, void *context);
	/* If set: the comma-separated header to assume for a file with none, given
	 * its first cell; or NULL. */
	const char *(*assume_header)(span_t first_cell);
	/* If set: whether a row leaves open what another column could narrow, and
	 * what such a row stands for. */
	bool (*is_wide)(const span_t *cells);
	const char *wide;
	/* If set, it runs after the last row. */
	void (*finish)(loader_t *loader);
	/* If set, it then hears of each ignored column that holds anything. */
	void (*review_ignored)(loader_t *loader, span_t name, void *context);
} sheet_t;

/* For `add_row`: makes what is wrong from now on an error or a warning, as
 * that column calls for. It is an error again in the next row. */
static inline void sheet_judge(loader_t *loader, int column)
{
	loader->is_lenient = loader->headings[column].is_late;
}

void sheet_read(
		loader_t *loader, span_t text, const sheet_t *sheet, void *context);

#endif
