/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What new tables would route differently from the live ones. */
#ifndef IMS_EMERG_CHECK_COMPARE_H
#define IMS_EMERG_CHECK_COMPARE_H

#include "../tables/report.h"
#include "../tables/snapshot.h"
#include "observer.h"

typedef struct
{
	size_t cells, areas;
} changes_t;

/* Counts the rows of either cells.csv whose callers would get another PSAP, and
 * lists as REPORT_CHANGE each area in which some callers would, and each PSAP
 * that has moved. */
changes_t compare_tables(const snapshot_t *live, const snapshot_t *next,
		report_t *report, observer_t *observer);

#endif
