/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "load.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

#include "access.h"
#include "areas.h"
#include "areas_load.h"
#include "cells.h"
#include "civic.h"
#include "foreign.h"
#include "numbers.h"
#include "phones.h"
#include "psaps.h"

/* In the order of loading: a file may refer to those above it. */
static const struct
{
	const char *name;
	void (*load)(loader_t *loader, span_t text);
} files[] = {
		{"psaps.csv", psaps_load},
		{"numbers.csv", numbers_load},
		{"numbers-world.csv", numbers_load_world},
		{"areas.geojson", areas_load},
		{"cells.csv", cells_load},
		{"access.csv", access_load},
		{"civic.csv", civic_load},
		{"phones.csv", phones_load},
};

void tables_load_file(loader_t *loader, const char *name, file_text_t *file)
{
	loader->file = name;
	loader->line = 0;
	if(!decode_text(loader, file))
		return;
	for(size_t i = 0; i < COUNT_OF(files); i++) {
		span_t text = {file->s, file->len};
		if(strcmp(name, files[i].name) != 0)
			continue;
		loader->snapshot->checksum =
				span_hash(text, loader->snapshot->checksum + i);
		files[i].load(loader, text);
	}
}

static void warn_of_unread(loader_t *loader, DIR *listing)
{
	for(const struct dirent *entry; (entry = readdir(listing));) {
		size_t i = 0;
		while(i < COUNT_OF(files) && strcmp(entry->d_name, files[i].name) != 0)
			i++;
		if(i == COUNT_OF(files))
			foreign_warn_unread(loader, entry->d_name);
	}
}

/* In much of the world swapped coordinates are still valid ones. Only cells and
 * areas together show it. */
static void check_axis_order(loader_t *loader)
{
	const snapshot_t *snapshot = loader->snapshot;
	size_t cursor = 0, sampled = 0, inside = 0, inside_if_swapped = 0;
	unsigned line = UINT_MAX;
	cells_row_t row;

	while(sampled < 1000 && cells_next(snapshot, &cursor, &row)) {
		position_t position = point_position(row.target->position);
		if(!point_is_set(row.target->position))
			continue;
		sampled++;
		if(areas_find(snapshot, position, 0, row.service)) {
			inside++;
		} else if(areas_find(snapshot, (position_t){position.lon, position.lat},
						  0, row.service)) {
			inside_if_swapped++;
			line = row.target->line < line ? row.target->line : line;
		}
	}
	if(inside == 0 && 2 * inside_if_swapped > sampled)
		report_add(loader->report, REPORT_ERROR, "cells.csv", line,
				"the cells lie in no area, but would if latitude and longitude "
				"were swapped, here or in areas.geojson");
}

bool tables_load(const char *directory, snapshot_t *snapshot, report_t *report)
{
	loader_t loader = {
			.snapshot = snapshot, .report = report, .file = directory};
	DIR *listing = opendir(directory);

	if(!listing)
		return loader_error(&loader, "cannot open the tables directory: %s",
				strerror(errno));
	warn_of_unread(&loader, listing);
	closedir(listing);
	for(size_t i = 0; i < COUNT_OF(files) && !loader.stopped; i++) {
		char path[PATH_MAX];
		text_t text = TEXT_ON(path);
		file_text_t file = {NULL, 0};
		loader.file = files[i].name;
		loader.line = 0;
		text_printf(&text, "%s/%s", directory, files[i].name);
		if(text.overflow)
			loader_error(&loader, "the directory's name is too long");
		else if(decode_read_file(&loader, path, &file))
			tables_load_file(&loader, files[i].name, &file);
		free(file.s);
	}
	if(!loader.stopped)
		check_axis_order(&loader);
	return report->count[REPORT_ERROR] == 0;
}
