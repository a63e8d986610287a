/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "location_record.h"

static void write_location(text_t *out, const location_t *location)
{
	char buffer[sizeof(civic_t) + 8 * CIVIC_FIELDS];
	text_t address = TEXT_ON(buffer);

	if(location->shape.kind != SHAPE_NONE) {
		json_write_degrees(out, "lat", location->shape.centre.lat);
		json_write_degrees(out, "lon", location->shape.centre.lon);
		json_write_number(out, "radius", lround(location->shape.radius));
	}
	for(int i = 0; location->has_civic && i < CIVIC_FIELDS; i++)
		if(location->civic.field[i][0])
			text_printf(&address, "%s%s=%s", address.len ? ", " : "",
					civic_names[i], location->civic.field[i]);
	json_write_text(out, "address", text_span(&address));
}

void location_record_write(
		text_t *out, const location_t *location, const access_t *access)
{
	const cell_id_t *cell = &access->cell;
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	if(location_is_known(location))
		write_location(out, location);
	if(access->cell_rank)
		text_printf(&text, "%03u-%0*u-%u-%llu", cell->mcc, cell->mnc_digits,
				cell->mnc, cell->area, (unsigned long long)cell->cell);
	json_write_text(out, "cell", text_span(&text));
	json_write_text(out, "access_id", span_of(access->id));
}

void location_record_clear(json_t *record)
{
	static const char *const members[] = {"lat", "lon", "radius", "address"};

	for(size_t i = 0; i < COUNT_OF(members); i++)
		json_object_del(record, members[i]);
}
