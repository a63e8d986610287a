/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the readers of all files share: the snapshot that they fill, and the
 * place that a message names. */
#ifndef IMS_EMERG_TABLES_LOADER_H
#define IMS_EMERG_TABLES_LOADER_H

#include <time.h>

#include "report.h"
#include "rows.h"

#define LOADER_MAX_ROWS 50000000U
#define LOADER_MAX_SERVICES 4096U

typedef struct
{
	snapshot_t *snapshot;
	report_t *report;
	const char *file;
	unsigned line;
	bool stopped; /* no further row can be taken */
	/* An error is only a warning. It is for a column that format 1 lacks, in
	 * which a file of that format may hold anything. */
	bool is_lenient;
	const struct heading *headings; /* of the sheet being read, by column */
	size_t duplicates;				/* in the current file */
	time_t last_progress;
} loader_t;

/* Gives false, so that a reader can return it. */
__attribute__((format(printf, 2, 3))) bool loader_error(
		loader_t *loader, const char *format, ...);
__attribute__((format(printf, 2, 3))) void loader_warn(
		loader_t *loader, const char *format, ...);

/* Reports a lack of memory and stops the load. Gives false. */
bool loader_no_memory(loader_t *loader);

void loader_progress(loader_t *loader);

/* As their namesakes in snapshot.h, with failure reported. A failed string is
 * the empty one. */
void *loader_grow(
		loader_t *loader, section_id_t section, size_t count, size_t item_size);
uint32_t loader_string(loader_t *loader, span_t text);

/* Warns that the current row repeats an earlier one, which wins. */
void loader_duplicate(
		loader_t *loader, const target_t *first, const target_t *second);

/* Adds the current row. False if its key was there already, or with no memory.
 */
bool loader_add_row(loader_t *loader, row_key_t key, target_t target);

#endif
