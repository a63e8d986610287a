/* SPDX-License-Identifier: GPL-2.0-or-later */
/* cells.csv: cells, tracking areas and whole networks. */
#ifndef IMS_EMERG_TABLES_CELLS_H
#define IMS_EMERG_TABLES_CELLS_H

#include "../sip/pani.h"
#include "loader.h"

typedef enum
{
	CELLS_CELL,
	CELLS_AREA,
	CELLS_NETWORK
} cells_level_t;

void cells_load(loader_t *loader, span_t text);

/* The row for exactly this service. One that names the radio wins over one that
 * does not. */
const target_t *cells_find(const snapshot_t *snapshot, const cell_id_t *cell,
		cells_level_t level, uint32_t service);

typedef struct
{
	cell_id_t id;
	cells_level_t level;
	uint32_t service;
	const target_t *target;
} cells_row_t;

/* Walks all rows, in no order. Start with `cursor` 0. */
bool cells_next(const snapshot_t *snapshot, size_t *cursor, cells_row_t *row);

#endif
