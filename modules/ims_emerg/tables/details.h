/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What only some rows have. It is kept apart, so that the others take no memory
 * for it. */
#ifndef IMS_EMERG_TABLES_DETAILS_H
#define IMS_EMERG_TABLES_DETAILS_H

#include "loader.h"

#define CODE_MAX 128

typedef struct
{
	uint32_t line;
	uint32_t code; /* a string */
	uint32_t table;
} details_t;

/* An origin code as a string; the empty one, with a warning, if it is bad. */
uint32_t details_read_code(loader_t *loader, span_t cell);

/* For the current row. Tables and lines must come in their order. */
void details_add(loader_t *loader, table_id_t table, details_t details);

/* Zeroed if the row has none. */
details_t details_find(
		const snapshot_t *snapshot, table_id_t table, uint32_t line);

#endif
