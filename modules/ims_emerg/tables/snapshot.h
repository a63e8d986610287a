/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All tables at one moment. While it is being loaded each section is an
 * allocation of its own; snapshot_flatten() makes one immutable block of it.
 * Sections refer to each other by index, so lookups work on either form. */
#ifndef IMS_EMERG_TABLES_SNAPSHOT_H
#define IMS_EMERG_TABLES_SNAPSHOT_H

#include "../sip/span.h"

#define NO_INDEX UINT32_MAX

typedef enum
{
	SECTION_STRINGS,
	SECTION_ROWS,
	SECTION_ROW_SLOTS,
	SECTION_PSAPS,
	SECTION_CELLS,
	SECTION_DETAILS,
	SECTION_AREAS,
	SECTION_POLYGONS,
	SECTION_RINGS,
	SECTION_VERTICES,
	SECTION_BOXES,
	SECTIONS
} section_id_t;

typedef enum
{
	TABLE_NUMBERS,
	TABLE_PSAPS,
	TABLE_AREAS,
	TABLE_CELLS,
	TABLE_ACCESS,
	TABLE_CIVIC,
	TABLE_PHONES,
	TABLES
} table_id_t;

/* "numbers" and "numbers.csv". */
extern const char *const table_names[TABLES];
extern const char *const table_files[TABLES];

typedef struct
{
	void *data;
	size_t count, capacity, item_size;
} section_t;

typedef struct
{
	section_t section[SECTIONS];
	size_t rows[TABLES];
	uint64_t checksum; /* of the files' decoded text */
	uint32_t services;
	uint32_t polygon_tree;	  /* the first box of the index over all polygons */
	uint32_t civic_patterns;  /* a bit for each set of filled columns that some
								 row has */
	bool phone_prefixes[129]; /* the lengths of subnet that some row has */
	bool has_cells_without_area;
	bool has_number_uris;
	size_t longest_number; /* or URI */
} snapshot_t;

#define SNAPSHOT_ITEMS(snapshot, id, type)                                     \
	((type *)(snapshot)->section[id].data)

/* Adds zeroed items and gives the first, or NULL with no memory. Earlier
 * pointers into the section become invalid. */
void *section_grow(section_t *section, size_t count, size_t item_size);

/* Offset 0 is the empty string. */
const char *snapshot_string(const snapshot_t *snapshot, uint32_t offset);

/* Gives the offset of a copy, or NO_INDEX with no memory. */
uint32_t snapshot_add_string(snapshot_t *snapshot, span_t text);

size_t snapshot_flat_size(const snapshot_t *snapshot);
const snapshot_t *snapshot_flatten(const snapshot_t *snapshot, void *block);

/* Frees the sections of a snapshot that is not flat. */
void snapshot_clear(snapshot_t *snapshot);

#endif
