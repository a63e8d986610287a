/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cells.h"

#include <stdlib.h>

#include "../sip/field.h"
#include "cell_ids.h"
#include "details.h"
#include "sheet.h"
#include "target.h"
#include "values.h"

enum
{
	MCC = CELL_ID_COLUMN_COUNT,
	MNC,
	RADIO,
	PSAP,
	SERVICE,
	LAT,
	LON,
	CODE,
	AZIMUTH
};

static const column_t columns[] = {CELL_ID_COLUMNS, {"mcc", COLUMN_REQUIRED},
		{"mnc net", COLUMN_REQUIRED},
		{"radio / rat technology tech", COLUMN_OPTIONAL},
		{"psap", COLUMN_OPTIONAL}, {"service", COLUMN_OPTIONAL},
		{"lat latitude", COLUMN_OPTIONAL},
		{"lon longitude lng long", COLUMN_OPTIONAL},
		{"/ code", COLUMN_OPTIONAL}, DETAILS_SECTOR_COLUMNS};

/* The rows are the slots of an open hash table, so that a lookup in millions
 * costs one cache miss. A slot with line 0 is free. */
typedef struct
{
	uint64_t mcc : 10, mnc : 10, area : 25;
	uint64_t has_long_mnc : 1; /* "025" may be another network than "25" */
	uint64_t cell : 37, radio : 3, service : 16;
	target_t target;
} slot_t;

static bool same_place(const slot_t *a, const slot_t *b)
{
	return a->cell == b->cell && a->area == b->area && a->mcc == b->mcc
		   && a->mnc == b->mnc;
}

static size_t home_of(const slot_t *key, size_t count)
{
	const uint64_t words[] = {
			(uint64_t)key->mcc << 40 | (uint64_t)key->mnc << 30 | key->area,
			key->cell};

	return (span_hash((span_t){(const char *)words, sizeof(words)}, 0) >> 32)
				   * count
		   >> 32;
}

static size_t after(size_t i, size_t count)
{
	return i + 1 < count ? i + 1 : 0;
}

static bool parse_radio(span_t name, radio_t *radio)
{
	static const char *const names[] = {[RADIO_GSM] = "gsm geran 2g",
			[RADIO_UMTS] = "umts utran wcdma 3g",
			[RADIO_LTE] = "lte e-utran eutran nbiot 4g",
			[RADIO_NR] = "nr 5g"};
	char text[16];

	*radio = RADIO_ANY;
	span_eat(&name, "3GPP-");
	for(int i = RADIO_GSM; i <= RADIO_NR && span_copy(name, text, sizeof(text));
			i++)
		if(field_has_word(span_of(names[i]), text))
			*radio = (radio_t)i;
	return *radio != RADIO_ANY || !name.len;
}

/* Rows come in long runs of one radio and one service, which are read once. */
typedef struct
{
	char radio_text[16];
	radio_t radio;
	uint32_t plain_service;
	uint64_t largest_id;
} memo_t;

static bool read_kind(
		loader_t *loader, const span_t *cells, memo_t *memo, slot_t *slot)
{
	uint32_t service = memo->plain_service;

	if(!span_is(cells[RADIO], memo->radio_text)) {
		radio_t radio;
		sheet_judge(loader, RADIO);
		if(!parse_radio(cells[RADIO], &radio)
				&& !loader_error(loader,
						"radio \"%s\" is not GSM, UMTS, LTE or NR",
						PRINTABLE(cells[RADIO]))
				&& !loader->is_lenient)
			return false;
		loader->is_lenient = false;
		memo->radio = radio;
		span_copy(cells[RADIO], memo->radio_text, sizeof(memo->radio_text));
	}
	if(cells[SERVICE].len && !value_service(loader, cells[SERVICE], &service))
		return false;
	slot->radio = memo->radio;
	slot->service = service;
	return true;
}

static void add_row(loader_t *loader, const span_t *cells, void *context)
{
	span_t digits = value_unprotected(cells[MNC]);
	memo_t *memo = context;
	cell_place_t places[2];
	uint64_t mcc, mnc;
	slot_t row, *added;
	details_t details;
	size_t count;

	/* OpenCelliD lists them, but no P-Access-Network-Info that we read names
	 * one. */
	if(span_is(cells[RADIO], "CDMA"))
		return;
	if(!read_kind(loader, cells, memo, &row)
			|| !value_integer(loader, "mcc", cells[MCC], 999, &mcc)
			|| !value_integer(loader, "mnc", cells[MNC], 999, &mnc)
			|| !(count = cell_ids_read(
						 loader, cells, (radio_t)row.radio, places))
			|| !target_read(
					loader, cells[PSAP], cells[LAT], cells[LON], &row.target)
			|| !(added = loader_grow(
						 loader, SECTION_CELLS, count, sizeof(*added))))
		return;
	for(size_t i = 0; i < count; i++)
		added[i] = (slot_t){mcc, mnc, places[i].area,
				mnc > 99 || (digits.len == 3 && span_is_digits(digits)),
				places[i].cell, row.radio, row.service, row.target};
	if(places[0].cell != CELL_ANY_ID && places[0].cell > memo->largest_id)
		memo->largest_id = places[0].cell;
	details = (details_t){.code = details_read_code(loader, cells[CODE])};
	if(point_is_fix(row.target.position))
		details_read_sector(loader, cells, AZIMUTH, &details);
	details_add(loader, TABLE_CELLS, details);
	if(places[0].area == CELL_ANY_AREA && places[0].cell != CELL_ANY_ID)
		loader->snapshot->has_cells_without_area = true;
}

static void review_ignored(loader_t *loader, span_t name, void *context)
{
	const memo_t *memo = context;

	if(memo->largest_id && memo->largest_id < 256 && span_holds(name, "id")
			&& (span_holds(name, "site") || span_holds(name, "node")))
		loader_warn(loader,
				"\"%s\" is ignored, and each cell's id is under 256, as within "
				"one node; if that column is the eNodeB's id, name it enodeb",
				name.s);
	if(span_holds(name, "azim")
			|| (loader->headings[AZIMUTH].rank
					&& (span_holds(name, "range") || span_holds(name, "beam"))))
		loader_warn(loader,
				"\"%s\" is ignored; the columns of a sector are azimuth, beam "
				"and range",
				name.s);
}

static const char *opencellid_header(span_t first_cell)
{
	radio_t radio;

	if(!span_is(first_cell, "CDMA")
			&& (!first_cell.len || !parse_radio(first_cell, &radio)))
		return NULL;
	return "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,"
		   "created,updated,averageSignal";
}

static void insert(
		loader_t *loader, const slot_t *row, slot_t *slots, size_t count)
{
	size_t i = home_of(row, count);

	for(; slots[i].target.line; i = after(i, count)) {
		if(same_place(&slots[i], row) && slots[i].radio == row->radio
				&& slots[i].service == row->service
				&& slots[i].has_long_mnc == row->has_long_mnc) {
			loader->line = row->target.line;
			loader_duplicate(loader, &slots[i].target, &row->target);
			return;
		}
	}
	slots[i] = *row;
	loader->snapshot->rows[TABLE_CELLS]++;
}

static void build_hash_table(loader_t *loader)
{
	section_t *section = &loader->snapshot->section[SECTION_CELLS],
			  list = *section;
	const slot_t *rows = list.data;
	size_t count = list.count + list.count / 2 + 1;
	slot_t *slots;

	*section = (section_t){0};
	slots = loader_grow(loader, SECTION_CELLS, count, sizeof(*slots));
	for(size_t i = 0; slots && i < list.count; i++) {
		if(i + 16 < list.count)
			__builtin_prefetch(&slots[home_of(&rows[i + 16], count)]);
		insert(loader, &rows[i], slots, count);
	}
	free(list.data);
}

void cells_load(loader_t *loader, span_t text)
{
	static const sheet_t sheet = {columns, COUNT_OF(columns), add_row,
			opencellid_header, cell_ids_are_wide,
			"a row with no cell or no area is for all of them",
			build_hash_table, review_ignored};
	memo_t memo = {.radio = RADIO_ANY};

	if(value_service(loader, SPAN_NONE, &memo.plain_service))
		sheet_read(loader, text, &sheet, &memo);
}

/* A spreadsheet drops leading zeros, so an MNC of the other length will do if
 * there is no better. */
static const target_t *find(const snapshot_t *snapshot, const slot_t *key)
{
	const slot_t *slots = SNAPSHOT_ITEMS(snapshot, SECTION_CELLS, slot_t);
	size_t count = snapshot->section[SECTION_CELLS].count;
	const target_t *best = NULL;
	int most = -1;

	for(size_t i = home_of(key, count);
			count && most < 3 && slots[i].target.line; i = after(i, count)) {
		int fit = 2 * (slots[i].has_long_mnc == key->has_long_mnc)
				  + (slots[i].radio == key->radio);
		if(same_place(&slots[i], key) && slots[i].service == key->service
				&& fit > most
				&& (slots[i].radio == key->radio
						|| slots[i].radio == RADIO_ANY)) {
			best = &slots[i].target;
			most = fit;
		}
	}
	return best;
}

const target_t *cells_find(const snapshot_t *snapshot, const cell_id_t *cell,
		cells_level_t level, uint32_t service)
{
	slot_t key = {cell->mcc, cell->mnc,
			level == CELLS_NETWORK ? CELL_ANY_AREA : cell->area,
			cell->mnc_digits == 3,
			level == CELLS_CELL ? cell->cell : CELL_ANY_ID, cell->radio,
			service, {0}};
	const target_t *found = find(snapshot, &key);

	if(found || level != CELLS_CELL || !snapshot->has_cells_without_area)
		return found;
	key.area = CELL_ANY_AREA;
	return find(snapshot, &key);
}

bool cells_next(const snapshot_t *snapshot, size_t *cursor, cells_row_t *row)
{
	while(*cursor < snapshot->section[SECTION_CELLS].count) {
		const slot_t *slot =
				SNAPSHOT_ITEMS(snapshot, SECTION_CELLS, slot_t) + (*cursor)++;
		if(!slot->target.line)
			continue;
		row->id = (cell_id_t){(radio_t)slot->radio, slot->mcc, slot->mnc,
				(uint8_t)(2 + slot->has_long_mnc), slot->area, slot->cell,
				false};
		row->level = slot->cell != CELL_ANY_ID	   ? CELLS_CELL
					 : slot->area != CELL_ANY_AREA ? CELLS_AREA
												   : CELLS_NETWORK;
		row->service = slot->service;
		row->target = &slot->target;
		return true;
	}
	return false;
}
