/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location_record.h"

static void write_address(text_t *out, const civic_t *civic)
{
	for(int i = 0; i < CIVIC_FIELDS; i++)
		if(civic->field[i][0])
			text_printf(out, "%s%s=%s", out->len ? ", " : "", civic_names[i],
					civic->field[i]);
}

location_record_t location_record_of(
		const location_t *location, const access_t *access)
{
	static char buffer[sizeof(civic_t) + 8 * (size_t)CIVIC_FIELDS];
	text_t address = TEXT_ON(buffer);

	if(location->has_civic)
		write_address(&address, &location->civic);
	return (location_record_t){location->shape, access->cell, access->cell_rank,
			{buffer, address.len}, span_of(access->id)};
}

void location_record_write(text_t *out, location_record_t record)
{
	const cell_id_t *cell = &record.cell;
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	if(record.shape.kind != SHAPE_NONE) {
		json_write_degrees(out, "lat", record.shape.centre.lat);
		json_write_degrees(out, "lon", record.shape.centre.lon);
		json_write_number(out, "radius", lround(record.shape.radius));
	}
	json_write_text(out, "address", record.address);
	if(record.has_cell)
		text_printf(&text, "%03u-%0*u-%u-%llu", cell->mcc, cell->mnc_digits,
				cell->mnc, cell->area, (unsigned long long)cell->cell);
	json_write_text(out, "cell", text_span(&text));
	json_write_text(out, "access_id", record.access_id);
}

void location_record_clear(json_t *record)
{
	static const char *const members[] = {"lat", "lon", "radius", "address"};

	for(size_t i = 0; i < COUNT_OF(members); i++)
		json_object_del(record, members[i]);
}
