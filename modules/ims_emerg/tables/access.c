/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "access.h"

#include "../sip/pani.h"
#include "details.h"
#include "sheet.h"
#include "target.h"
#include "values.h"

enum
{
	ID,
	PSAP,
	SERVICE,
	LAT,
	LON,
	CODE
};

static const column_t columns[] = {{"id mac bssid", COLUMN_REQUIRED},
		{"psap", COLUMN_OPTIONAL}, {"service", COLUMN_OPTIONAL},
		{"lat latitude", COLUMN_OPTIONAL},
		{"lon longitude lng long", COLUMN_OPTIONAL},
		{"/ code", COLUMN_OPTIONAL}};

static void add_row(loader_t *loader, const span_t *cells, void *context)
{
	char normal[ACCESS_ID_MAX];
	span_t id = cells[ID];
	uint32_t service;
	target_t target;

	if(!value_identifier(loader, "id", &id))
		return;
	if(!pani_normalise_id(id, normal)) {
		loader_error(loader,
				"id \"%s\" is empty, all zeros or longer than %d bytes",
				PRINTABLE(id), ACCESS_ID_MAX - 1);
		return;
	}
	if(!value_service(loader, cells[SERVICE], &service)
			|| !target_read(
					loader, cells[PSAP], cells[LAT], cells[LON], &target)
			|| !loader_add_row(loader,
					(row_key_t){ROW_ACCESS, service, span_of(normal)}, target))
		return;
	details_add(loader, TABLE_ACCESS,
			(details_t){.code = details_read_code(loader, cells[CODE])});
	loader->snapshot->rows[TABLE_ACCESS]++;
}

void access_load(loader_t *loader, span_t text)
{
	static const sheet_t sheet = {
			columns, COUNT_OF(columns), .add_row = add_row};

	sheet_read(loader, text, &sheet, NULL);
}

const target_t *access_find(
		const snapshot_t *snapshot, const char *id, uint32_t service)
{
	return rows_find(snapshot, (row_key_t){ROW_ACCESS, service, span_of(id)});
}
