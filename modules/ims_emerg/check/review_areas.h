/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Warnings on how the areas fit together. */
#ifndef IMS_EMERG_CHECK_REVIEW_AREAS_H
#define IMS_EMERG_CHECK_REVIEW_AREAS_H

#include "../tables/report.h"
#include "observer.h"

void review_overlaps(
		const snapshot_t *snapshot, report_t *report, observer_t *observer);

/* Gaps, and areas that expire with nothing in their place. */
void review_gaps(
		const snapshot_t *snapshot, report_t *report, observer_t *observer);

#endif
