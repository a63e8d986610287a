/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "check.h"

#include "../tables/load.h"
#include "review.h"
#include "review_areas.h"

bool check_directory(const char *directory, const snapshot_t *live,
		snapshot_t *loaded, report_t *report, observer_t *observer,
		changes_t *changes)
{
	*changes = (changes_t){0, 0};
	/* With rows missing for their errors, the rest would be mostly noise. */
	if(!tables_load(directory, loaded, report))
		return false;
	review_tables(loaded, report, observer);
	if(live)
		*changes = compare_tables(live, loaded, report, observer);
	return report->count[REPORT_ERROR] == 0;
}

/* About two seconds' work. */
#define QUICK_VERTICES 300000

void check_quickly(const snapshot_t *snapshot, report_t *report)
{
	if(snapshot->section[SECTION_VERTICES].count <= QUICK_VERTICES)
		review_gaps(snapshot, report, NULL);
	else
		report_add(report, REPORT_NOTE, table_files[TABLE_AREAS], 0,
				"too large to be searched for gaps at each load; "
				"ims_emerg.check does that");
}
