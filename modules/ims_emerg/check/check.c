/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "check.h"

#include "../tables/load.h"
#include "review.h"

bool check_directory(const char *directory, const snapshot_t *live,
		snapshot_t *loaded, report_t *report, changes_t *changes)
{
	*changes = (changes_t){0, 0};
	/* With rows missing for their errors, the rest would be mostly noise. */
	if(!tables_load(directory, loaded, report))
		return false;
	review_tables(loaded, report);
	if(live)
		*changes = compare_tables(live, loaded, report);
	return report->count[REPORT_ERROR] == 0;
}
