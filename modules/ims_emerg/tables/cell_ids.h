/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A row's tracking area and cell, from the many columns in which exports give
 * them. */
#ifndef IMS_EMERG_TABLES_CELL_IDS_H
#define IMS_EMERG_TABLES_CELL_IDS_H

#include "../sip/pani.h"
#include "sheet.h"

#define CELL_MAX_AREA ((1ULL << 24) - 1)
#define CELL_MAX_ID ((1ULL << 36) - 1)
#define CELL_ANY_AREA (CELL_MAX_AREA + 1)
#define CELL_ANY_ID (CELL_MAX_ID + 1)

/* They come first in their sheet. */
#define CELL_ID_COLUMNS                                                        \
	{"area / areacode", COLUMN_MAY_BE_HEX},                                    \
			{"tac / trackingarea trackingareacode", COLUMN_MAY_BE_HEX},        \
			{"lac / locationarea locationareacode", COLUMN_MAY_BE_HEX},        \
			{"cell cellid / cellidentity", COLUMN_MAY_BE_HEX},                 \
			{"eci / ecellid eutrancellid ltecellid", COLUMN_MAY_BE_HEX},       \
			{"nci / nrcellid nrcellidentity", COLUMN_MAY_BE_HEX},              \
			{"cid / ci", COLUMN_MAY_BE_HEX},                                   \
			{"/ local_id localcellid lcid sectorid", COLUMN_MAY_BE_HEX},       \
			{"/ enodeb enodebid enb enbid", COLUMN_MAY_BE_HEX},                \
			{"/ gnodeb gnodebid gnb gnbid", COLUMN_MAY_BE_HEX},                \
			{"/ gnodeb_bits gnbidlength gnodebidlength", COLUMN_OPTIONAL},     \
	{                                                                          \
		"/ rnc rncid", COLUMN_MAY_BE_HEX                                       \
	}
#define CELL_ID_COLUMN_COUNT 12

typedef struct
{
	uint64_t area, cell;
} cell_place_t;

/* Gives how many places the row names: two if it has both an LTE and an NR
 * cell, or both kinds of area, and no radio to choose by. 0 after a fault. */
size_t cell_ids_read(loader_t *loader, const span_t *cells, radio_t radio,
		cell_place_t places[2]);

/* Whether it lacks its area or its cell. */
bool cell_ids_are_wide(const span_t *cells);

#endif
