/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "details.h"

#include <stdlib.h>

#include "values.h"

uint32_t details_read_code(loader_t *loader, span_t cell)
{
	char buffer[CODE_MAX];
	bool is_sound;

	if(!cell.len)
		return 0;
	loader->is_lenient = true;
	is_sound = value_identifier(loader, "code", &cell)
			   && (cell.len < CODE_MAX
					   || loader_error(loader,
							   "code is longer than the limit of %d bytes",
							   CODE_MAX - 1));
	loader->is_lenient = false;
	return is_sound ? loader_string(loader,
				   span_of(text_printable(cell, buffer, sizeof(buffer))))
					: 0;
}

void details_add(loader_t *loader, table_id_t table, details_t details)
{
	details_t *added = details.code ? loader_grow(
							   loader, SECTION_DETAILS, 1, sizeof(*added))
									: NULL;

	details.table = table;
	details.line = loader->line;
	if(added)
		*added = details;
}

static int by_place(const void *one, const void *other)
{
	const details_t *a = one, *b = other;

	return a->table != b->table ? (int)a->table - (int)b->table
								: (a->line > b->line) - (a->line < b->line);
}

details_t details_find(
		const snapshot_t *snapshot, table_id_t table, uint32_t line)
{
	const section_t *all = &snapshot->section[SECTION_DETAILS];
	const details_t *found =
			all->count ? bsearch(&(details_t){.line = line, .table = table},
					all->data, all->count, sizeof(*found), by_place)
					   : NULL;

	return found ? *found : (details_t){0};
}
