/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "loader.h"

bool loader_error(loader_t *loader, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report_addv(loader->report,
			loader->is_lenient ? REPORT_WARNING : REPORT_ERROR, loader->file,
			loader->line, format, args);
	va_end(args);
	return false;
}

void loader_warn(loader_t *loader, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report_addv(loader->report, REPORT_WARNING, loader->file, loader->line,
			format, args);
	va_end(args);
}

bool loader_no_memory(loader_t *loader)
{
	if(!loader->stopped)
		loader_error(loader, "the machine has too little memory to load this");
	loader->stopped = true;
	return false;
}

void loader_progress(loader_t *loader)
{
	time_t now = time(NULL);

	if(!loader->last_progress)
		loader->last_progress = now + 1;
	if(now <= loader->last_progress || !loader->report->progress)
		return;
	loader->last_progress = now;
	loader->report->progress(loader->file, loader->line);
}

void *loader_grow(
		loader_t *loader, section_id_t section, size_t count, size_t item_size)
{
	void *items =
			section_grow(&loader->snapshot->section[section], count, item_size);

	if(!items)
		loader_no_memory(loader);
	return items;
}

uint32_t loader_string(loader_t *loader, span_t text)
{
	uint32_t offset = snapshot_add_string(loader->snapshot, text);

	return offset == NO_INDEX ? loader_no_memory(loader) : offset;
}

void loader_duplicate(
		loader_t *loader, const target_t *first, const target_t *second)
{
	bool same = first->value == second->value
				&& first->position.x == second->position.x
				&& first->position.y == second->position.y;
	size_t finding = loader->report->kept[REPORT_WARNING];

	loader->duplicates++;
	loader_warn(loader,
			same ? "duplicate of line %u"
				 : "duplicate of line %u, which says otherwise and wins",
			first->line);
	if(point_is_fix(second->position))
		report_place(loader->report, REPORT_WARNING, finding,
				box_of(second->position));
}

bool loader_add_row(loader_t *loader, row_key_t key, target_t target)
{
	const target_t *first = rows_find(loader->snapshot, key);

	target.line = loader->line;
	if(first)
		loader_duplicate(loader, first, &target);
	return !first
		   && (rows_add(loader->snapshot, key, target)
				   || loader_no_memory(loader));
}
