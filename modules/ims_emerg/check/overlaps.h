/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the areas of one kind that hold the same ground at the same time. */
#ifndef IMS_EMERG_CHECK_OVERLAPS_H
#define IMS_EMERG_CHECK_OVERLAPS_H

#include "flaws.h"

/* Many areas on top of each other make too many pairs. Then it finds some for
 * each area, and sets `is_capped`. */
void overlaps_find(
		const snapshot_t *snapshot, uint32_t service, flaws_t *flaws);

#endif
