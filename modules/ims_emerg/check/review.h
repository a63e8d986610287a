/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Looks over tables that have loaded, for what is probably a mistake. */
#ifndef IMS_EMERG_CHECK_REVIEW_H
#define IMS_EMERG_CHECK_REVIEW_H

#include "../tables/report.h"
#include "../tables/snapshot.h"
#include "observer.h"

/* Adds warnings: overlaps, gaps, unused PSAPs, backup loops, and cells that lie
 * in no area. */
void review_tables(
		const snapshot_t *snapshot, report_t *report, observer_t *observer);

#endif
