/* SPDX-License-Identifier: GPL-2.0-or-later */
/* CSV as people and spreadsheets save it: finds the delimiter and the header,
 * and hands over each row's cells in the order that the table declares. */
#ifndef IMS_EMERG_TABLES_SHEET_H
#define IMS_EMERG_TABLES_SHEET_H

#include "loader.h"

#define SHEET_MAX_COLUMNS 32
#define SHEET_MAX_CELL 1000

typedef struct
{
	const char *names; /* the documented name, then others that exports use;
						  separated by spaces */
	bool required;
} column_t;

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
} sheet_t;

void sheet_read(
		loader_t *loader, span_t text, const sheet_t *sheet, void *context);

#endif
