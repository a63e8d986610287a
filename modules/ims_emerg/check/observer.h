/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a map needs to hear of a check, beyond its lines of text. */
#ifndef IMS_EMERG_CHECK_OBSERVER_H
#define IMS_EMERG_CHECK_OBSERVER_H

#include "../tables/polygons.h"
#include "../tables/rows.h"

typedef enum
{
	MARK_GAP,
	MARK_OVERLAP,
	MARK_CHANGE,
	MARK_STRAY,
	MARKS
} mark_t;

/* Wherever one is asked for, it may be NULL. */
typedef struct observer
{
	void (*see_shape)(struct observer *self, mark_t mark, const char *service,
			GEOSContextHandle_t geos, const GEOSGeometry *shape);
	void (*see_row)(struct observer *self, mark_t mark, const char *file,
			const target_t *row);
} observer_t;

#endif
