/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which area a row's position, or its sector, leads to. */
#ifndef IMS_EMERG_TABLES_SECTOR_H
#define IMS_EMERG_TABLES_SECTOR_H

#include "areas.h"
#include "rows.h"

/* A position in a gap between areas looks at least this far, in metres. */
#define SECTOR_MIN_REACH 100

/* The area that holds most of the row's sector; else that of its position.
 * NULL if there is none. */
const area_t *sector_area_of(const snapshot_t *snapshot, table_id_t table,
		const target_t *row, uint32_t service);

#endif
