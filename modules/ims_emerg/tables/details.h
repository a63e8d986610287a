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
	uint32_t code;					/* a string */
	uint32_t table : 8, range : 24; /* metres; 0 if it has no sector */
	uint16_t azimuth, beam;			/* in hundredths of a degree */
} details_t;

/* An origin code as a string; the empty one, with a warning, if it is bad. */
uint32_t details_read_code(loader_t *loader, span_t cell);

#define DETAILS_SECTOR_COLUMNS                                                 \
	{"/ azimuth bearing azimut azimuthdeg", COLUMN_OPTIONAL},                  \
			{"/ beam beamwidth hbw", COLUMN_OPTIONAL},                         \
	{                                                                          \
		"/ range cellrange rangem rangekm", COLUMN_OPTIONAL                    \
	}

/* From those columns, which begin at `first`. A bad one gets a warning, and
 * leaves the row with no sector. */
void details_read_sector(
		loader_t *loader, const span_t *cells, int first, details_t *details);

/* False if the row has none. */
bool details_sector(const details_t *details, point_t mast, sector_t *sector);

/* For the current row. Tables and lines must come in their order. */
void details_add(loader_t *loader, table_id_t table, details_t details);

/* Zeroed if the row has none. */
details_t details_find(
		const snapshot_t *snapshot, table_id_t table, uint32_t line);

#endif
