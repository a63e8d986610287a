/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "review.h"

#include <stdlib.h>

#include "../tables/cells.h"
#include "../tables/psaps.h"
#include "../tables/sector.h"
#include "review_areas.h"

static void mark_used(const snapshot_t *snapshot, bool *used, uint32_t psap)
{
	for(; psap != NO_INDEX && !used[psap];
			psap = psaps_at(snapshot, psap)->backup)
		used[psap] = true;
}

static void warn_of_unused(
		const snapshot_t *snapshot, report_t *report, bool *used)
{
	const target_t *target;
	size_t cursor = 0;
	row_kind_t kind;
	cells_row_t cell;

	for(size_t i = 0; i < snapshot->section[SECTION_AREAS].count; i++)
		mark_used(snapshot, used,
				SNAPSHOT_ITEMS(snapshot, SECTION_AREAS, area_t)[i].psap);
	while(cells_next(snapshot, &cursor, &cell))
		mark_used(snapshot, used, cell.target->value);
	for(size_t i = 0; (target = rows_at(snapshot, i, &kind)); i++)
		if(kind == ROW_DEFAULT || kind == ROW_ACCESS || kind == ROW_CIVIC)
			mark_used(snapshot, used, target->value);
	for(uint32_t i = 0; i < psaps_count(snapshot); i++)
		if(!used[i])
			report_add(report, REPORT_WARNING, table_files[TABLE_PSAPS],
					psaps_at(snapshot, i)->line,
					"PSAP \"%s\" is unused: no table leads to it",
					psaps_id(snapshot, i));
}

/* Each walk marks its way with where it began, so meeting its own mark is a
 * loop that is new. */
static void warn_of_loops(
		const snapshot_t *snapshot, report_t *report, uint32_t *walked_by)
{
	for(uint32_t start = 0; start < psaps_count(snapshot); start++) {
		char buffer[REPORT_LINE_MAX / 2];
		text_t ids = TEXT_ON(buffer);
		uint32_t psap = start, member;
		for(; psap != NO_INDEX && !walked_by[psap];
				psap = psaps_at(snapshot, psap)->backup)
			walked_by[psap] = start + 1;
		if(psap == NO_INDEX || walked_by[psap] != start + 1)
			continue;
		member = psap;
		do
			text_printf(&ids, "%s > ", psaps_id(snapshot, member));
		while((member = psaps_at(snapshot, member)->backup) != psap);
		report_add(report, REPORT_WARNING, table_files[TABLE_PSAPS],
				psaps_at(snapshot, psap)->line,
				"backup loop: %s%s; each is tried once, then the default",
				buffer, psaps_id(snapshot, psap));
	}
}

typedef struct
{
	const snapshot_t *snapshot;
	observer_t *observer;
	table_id_t table;
	size_t count;
	unsigned first_line;
	box_t box;
} strays_t;

static void count_stray(strays_t *strays, const target_t *row)
{
	if(row->value != NO_INDEX)
		return;
	/* By its mast first, which is quicker. */
	for(uint32_t service = 0; service < strays->snapshot->services; service++)
		if(areas_find(
				   strays->snapshot, point_position(row->position), 0, service)
				|| sector_area_of(
						strays->snapshot, strays->table, row, service))
			return;
	if(!strays->count++ || row->line < strays->first_line)
		strays->first_line = row->line;
	box_include(&strays->box, box_of(row->position));
	if(strays->observer)
		strays->observer->see_row(
				strays->observer, MARK_STRAY, table_files[strays->table], row);
}

/* An export can have millions, so they get one line between them. */
static void warn_of_strays(
		report_t *report, const strays_t *strays, const char *noun)
{
	size_t finding = report->kept[REPORT_WARNING];

	if(strays->count)
		report_add(report, REPORT_WARNING, table_files[strays->table],
				strays->first_line,
				"this %s lies in no area and names no psap; %zu in all do",
				noun, strays->count);
	report_place(report, REPORT_WARNING, finding, strays->box);
}

static void review_positions(
		const snapshot_t *snapshot, report_t *report, observer_t *observer)
{
	strays_t cells = {snapshot, observer, TABLE_CELLS, .box = BOX_EMPTY},
			 ids = {snapshot, observer, TABLE_ACCESS, .box = BOX_EMPTY};
	const target_t *target;
	size_t cursor = 0;
	cells_row_t cell;
	row_kind_t kind;

	while(cells_next(snapshot, &cursor, &cell))
		count_stray(&cells, cell.target);
	for(size_t i = 0; (target = rows_at(snapshot, i, &kind)); i++)
		if(kind == ROW_ACCESS)
			count_stray(&ids, target);
	warn_of_strays(report, &cells, "cell");
	warn_of_strays(report, &ids, "id");
}

void review_tables(
		const snapshot_t *snapshot, report_t *report, observer_t *observer)
{
	bool *used = calloc(psaps_count(snapshot) + 1, sizeof(*used));
	uint32_t *walked_by = calloc(psaps_count(snapshot) + 1, sizeof(*walked_by));

	if(used && walked_by) {
		warn_of_unused(snapshot, report, used);
		warn_of_loops(snapshot, report, walked_by);
	}
	review_positions(snapshot, report, observer);
	if(psaps_count(snapshot)
			&& psaps_find_default(
					   snapshot, rows_find_service(snapshot, &(urn_t){URN_SOS}))
					   == NO_INDEX)
		report_add(report, REPORT_WARNING, table_files[TABLE_PSAPS], 0,
				"is missing, so there is no default: a call that lies in no "
				"area gets no PSAP");
	review_overlaps(snapshot, report, observer);
	review_gaps(snapshot, report, observer);
	if(!used || !walked_by)
		report_add(report, REPORT_ERROR, "check", 0,
				"too little memory to finish");
	free(used);
	free(walked_by);
}
