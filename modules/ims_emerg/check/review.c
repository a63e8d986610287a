/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "review.h"

#include <stdlib.h>

#include "../rules/choose.h"
#include "../tables/cells.h"
#include "overlay.h"

typedef struct
{
	const snapshot_t *snapshot;
	report_t *report;
} review_t;

static void warn_of_overlap(const overlap_t *overlap, void *context)
{
	const review_t *review = context;
	char earlier[AREA_LABEL_MAX], later[AREA_LABEL_MAX];
	position_t at = {0, 0};

	overlay_inner_position(overlap->geos, overlap->geometry, &at);
	report_add(review->report, REPORT_WARNING, table_files[TABLE_AREAS],
			overlap->later->line,
			"%s overlaps %s by %.0f square metres around lat %.5f, lon %.5f; "
			"%s gets those calls",
			areas_label(review->snapshot, overlap->later, later),
			areas_label(review->snapshot, overlap->earlier, earlier),
			overlap->size, at.lat, at.lon,
			psaps_id(review->snapshot,
					(overlap->later->size < overlap->earlier->size
									? overlap->later
									: overlap->earlier)
							->psap));
}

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

static bool lies_in_an_area(const snapshot_t *snapshot, const target_t *row)
{
	for(uint32_t service = 0; service < snapshot->services; service++)
		if(areas_find(snapshot, point_position(row->position), CHOICE_MIN_REACH,
				   service))
			return true;
	return false;
}

typedef struct
{
	size_t count;
	unsigned first_line;
} strays_t;

static void count_stray(
		const snapshot_t *snapshot, const target_t *row, strays_t *strays)
{
	if(row->value != NO_INDEX || lies_in_an_area(snapshot, row))
		return;
	if(!strays->count++ || row->line < strays->first_line)
		strays->first_line = row->line;
}

/* An export can have millions, so they get one line between them. */
static void warn_of_strays(const snapshot_t *snapshot, report_t *report)
{
	strays_t cells = {0}, ids = {0};
	const target_t *target;
	size_t cursor = 0;
	cells_row_t cell;
	row_kind_t kind;

	while(cells_next(snapshot, &cursor, &cell))
		count_stray(snapshot, cell.target, &cells);
	for(size_t i = 0; (target = rows_at(snapshot, i, &kind)); i++)
		if(kind == ROW_ACCESS)
			count_stray(snapshot, target, &ids);
	if(cells.count)
		report_add(report, REPORT_WARNING, table_files[TABLE_CELLS],
				cells.first_line,
				"this cell lies in no area and names no psap; %zu in all do",
				cells.count);
	if(ids.count)
		report_add(report, REPORT_WARNING, table_files[TABLE_ACCESS],
				ids.first_line,
				"this id lies in no area and names no psap; %zu in all do",
				ids.count);
}

void review_tables(const snapshot_t *snapshot, report_t *report)
{
	bool *used = calloc(psaps_count(snapshot) + 1, sizeof(*used));
	uint32_t *walked_by = calloc(psaps_count(snapshot) + 1, sizeof(*walked_by));

	if(used && walked_by) {
		warn_of_unused(snapshot, report, used);
		warn_of_loops(snapshot, report, walked_by);
	}
	warn_of_strays(snapshot, report);
	if(psaps_count(snapshot)
			&& psaps_find_default(
					   snapshot, rows_find_service(snapshot, &(urn_t){URN_SOS}))
					   == NO_INDEX)
		report_add(report, REPORT_WARNING, table_files[TABLE_PSAPS], 0,
				"is missing, so there is no default: a call that lies in no "
				"area gets no PSAP");
	if(!overlay_each_overlap(
			   snapshot, warn_of_overlap, &(review_t){snapshot, report})
			|| !used || !walked_by)
		report_add(report, REPORT_ERROR, "check", 0,
				"too little memory to finish");
	free(used);
	free(walked_by);
}
