/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One hash table for every row that is found by a text. */
#ifndef IMS_EMERG_TABLES_ROWS_H
#define IMS_EMERG_TABLES_ROWS_H

#include "../sip/urn.h"
#include "point.h"
#include "snapshot.h"

typedef enum
{
	ROW_SERVICE,
	ROW_PSAP_ID,
	ROW_PSAP_URI,
	ROW_DEFAULT,
	ROW_NUMBER,
	ROW_ACCESS,
	ROW_CIVIC,
	ROW_PHONE
} row_kind_t;

typedef struct
{
	row_kind_t kind;
	uint32_t scope; /* whatever else the row is for: a service, a network */
	span_t text;
} row_key_t;

/* What a row says, and where. */
typedef struct
{
	uint32_t value; /* for a place: the PSAP's index, or NO_INDEX to go by
					   position */
	uint32_t line;
	point_t position;
} target_t;

const target_t *rows_find(const snapshot_t *snapshot, row_key_t key);

/* The key must be new. False with no memory. */
bool rows_add(snapshot_t *snapshot, row_key_t key, target_t target);

/* Walks all rows; NULL past the last. */
const target_t *rows_at(
		const snapshot_t *snapshot, size_t index, row_kind_t *kind);

/* The number that rows use for a service, or NO_INDEX if no row names it. */
uint32_t rows_find_service(const snapshot_t *snapshot, const urn_t *urn);

/* The URN of such a number; slow, and meant for reports. */
const char *rows_service_name(const snapshot_t *snapshot, uint32_t service);

#endif
