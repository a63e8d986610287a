/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "numbers.h"

#include "../sip/uri.h"
#include "sheet.h"
#include "values.h"

enum
{
	NUMBER,
	SERVICE,
	MCC,
	MNC
};

static const column_t columns[] = {{"number", COLUMN_REQUIRED},
		{"service services", COLUMN_OPTIONAL}, {"mcc", COLUMN_OPTIONAL},
		{"mnc", COLUMN_OPTIONAL}};

#define WHOLE_COUNTRY 1000
#define SCOPE_LOCAL 0
#define SCOPE_ANYWHERE 1
#define SCOPE_URN 2
#define SCOPE_BY_SERVICE 3
/* Marks a row of the world's file, in the position that a number has no use
 * for. */
#define FROM_WORLD 1

static uint32_t network_scope(uint64_t mcc, uint64_t mnc)
{
	return (uint32_t)((mcc + 1) << 10 | mnc);
}

static bool read_scope(loader_t *loader, const span_t *cells, uint32_t *scope)
{
	uint64_t mcc, mnc = WHOLE_COUNTRY;

	*scope = SCOPE_LOCAL;
	if(!cells[MCC].len)
		return !cells[MNC].len || loader_error(loader, "an mnc needs its mcc");
	if(!value_integer(loader, "mcc", cells[MCC], 999, &mcc)
			|| (cells[MNC].len
					&& !value_integer(loader, "mnc", cells[MNC], 999, &mnc)))
		return false;
	*scope = network_scope(mcc, mnc);
	return true;
}

static bool read_dialled(
		loader_t *loader, span_t cell, char dialled[DIAL_ADDRESS_MAX])
{
	uri_t uri;

	if(!value_identifier(loader, "number", &cell))
		return false;
	if(uri_is_routable(cell, &uri) && uri.scheme != URI_TEL
			&& dial_parse_address(cell, dialled)) {
		loader->snapshot->has_number_uris = true;
		return true;
	}
	if(span_starts(cell, "tel:") ? !dial_parse_number(cell, dialled)
								 : !dial_normalise(cell, dialled))
		return loader_error(loader,
				"number \"%s\" is neither digits nor a SIP URI",
				PRINTABLE(cell));
	return dialled[1]
		   || loader_error(loader,
				   "number \"%s\" has one digit: a spreadsheet has probably "
				   "dropped leading zeros, as from 000 or 08; format the "
				   "column as text",
				   dialled);
}

/* The row holds its URN as a string, which saves a step on each call. */
static uint32_t urn_string(loader_t *loader, span_t cell)
{
	const target_t *known;
	uint32_t service, string;
	row_key_t key;
	urn_t urn;

	if(!value_service(loader, cell, &service) || !value_urn(loader, cell, &urn))
		return 0;
	key = (row_key_t){ROW_NUMBER, SCOPE_URN, span_of(urn.text)};
	if((known = rows_find(loader->snapshot, key)))
		return known->value;
	string = loader_string(loader, key.text);
	loader_add_row(loader, key, (target_t){.value = string});
	return string;
}

/* An operator's row for the whole country wins over the world's for one of its
 * networks too. */
static bool is_overridden(const snapshot_t *snapshot, row_key_t key)
{
	row_key_t country = {
			key.kind, (key.scope & ~1023U) | WHOLE_COUNTRY, key.text};
	const target_t *row = rows_find(snapshot, country);

	return rows_find(snapshot, key) || (row && row->position.x != FROM_WORLD);
}

static void note_by_service(
		loader_t *loader, uint32_t urn_string, span_t number)
{
	char urn[URN_MAX];
	row_key_t key = {ROW_NUMBER, SCOPE_BY_SERVICE, SPAN_NONE};

	/* A copy, since adding a row may move the strings. */
	span_copy(span_of(snapshot_string(loader->snapshot, urn_string)), urn,
			sizeof(urn));
	key.text = span_of(urn);
	if(!span_find(number, SPAN("@")) && !rows_find(loader->snapshot, key))
		loader_add_row(loader, key,
				(target_t){.value = loader_string(loader, number)});
}

static void add_row(loader_t *loader, const span_t *cells, void *context)
{
	char dialled[DIAL_ADDRESS_MAX];
	row_key_t key = {.kind = ROW_NUMBER};
	target_t target = {.position.x = *(const bool *)context ? FROM_WORLD : 0};

	if(!read_dialled(loader, cells[NUMBER], dialled)
			|| !read_scope(loader, cells, &key.scope)
			|| !(target.value = urn_string(loader, cells[SERVICE])))
		return;
	key.text = span_of(dialled);
	if(*(const bool *)context && is_overridden(loader->snapshot, key))
		return;
	if(!loader_add_row(loader, key, target))
		return;
	loader->snapshot->rows[TABLE_NUMBERS]++;
	if(key.scope == SCOPE_LOCAL)
		note_by_service(loader, target.value, key.text);
	if(key.text.len > loader->snapshot->longest_number)
		loader->snapshot->longest_number = key.text.len;
	if(!numbers_any(loader->snapshot, key.text))
		loader_add_row(loader,
				(row_key_t){ROW_NUMBER, SCOPE_ANYWHERE, key.text}, target);
}

static bool is_wide(const span_t *cells)
{
	return !cells[MCC].len;
}

static const sheet_t sheet = {columns, COUNT_OF(columns), add_row,
		.is_wide = is_wide, .wide = "a row with no mcc is for every caller"};

void numbers_load(loader_t *loader, span_t text)
{
	sheet_read(loader, text, &sheet, &(bool){false});
}

void numbers_load_world(loader_t *loader, span_t text)
{
	sheet_read(loader, text, &sheet, &(bool){true});
}

static const target_t *find(
		const snapshot_t *snapshot, uint32_t scope, span_t dialled)
{
	return rows_find(snapshot, (row_key_t){ROW_NUMBER, scope, dialled});
}

bool numbers_any(const snapshot_t *snapshot, span_t dialled)
{
	return dialled.len <= snapshot->longest_number
		   && find(snapshot, SCOPE_ANYWHERE, dialled);
}

bool numbers_find_by_service(
		const snapshot_t *snapshot, urn_t urn, char number[DIAL_NUMBER_MAX])
{
	for(; urn_has_subservice(&urn); urn_to_parent(&urn)) {
		const target_t *row =
				find(snapshot, SCOPE_BY_SERVICE, span_of(urn.text));
		if(row)
			return span_copy(span_of(snapshot_string(snapshot, row->value)),
					number, DIAL_NUMBER_MAX);
	}
	return false;
}

static bool read_service(
		const snapshot_t *snapshot, const target_t *row, urn_t *urn)
{
	return row
		   && span_copy(span_of(snapshot_string(snapshot, row->value)),
				   urn->text, URN_MAX);
}

bool numbers_find_abroad(const snapshot_t *snapshot, span_t dialled,
		unsigned mcc, unsigned mnc, urn_t *urn)
{
	return read_service(snapshot,
				   find(snapshot, network_scope(mcc, mnc), dialled), urn)
		   || read_service(snapshot,
				   find(snapshot, network_scope(mcc, WHOLE_COUNTRY), dialled),
				   urn);
}

bool numbers_find_local(const snapshot_t *snapshot, span_t dialled, urn_t *urn)
{
	return read_service(snapshot, find(snapshot, SCOPE_LOCAL, dialled), urn);
}

/* That row is a copy of the number's first, and the operator's file is read
 * before the world's. */
bool numbers_find_anywhere(
		const snapshot_t *snapshot, span_t dialled, urn_t *urn)
{
	const target_t *row = find(snapshot, SCOPE_ANYWHERE, dialled);

	return row && row->position.x != FROM_WORLD
		   && read_service(snapshot, row, urn);
}
