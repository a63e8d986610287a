/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "whereabouts.h"

static void set_decimal(json_t *record, const char *name, double value)
{
	json_object_set_new_nocheck(record, name, json_real(value));
}

void whereabouts_set_location(json_t *record, const location_t *location)
{
	static const char *const members[] = {"lat", "lon", "radius", "address"};
	char buffer[sizeof(civic_t) + 8 * CIVIC_FIELDS];
	text_t address = TEXT_ON(buffer);

	if(!location_is_known(location))
		return;
	for(size_t i = 0; i < COUNT_OF(members); i++)
		json_object_del(record, members[i]);
	if(location->shape.kind != SHAPE_NONE) {
		set_decimal(record, "lat", location->shape.centre.lat);
		set_decimal(record, "lon", location->shape.centre.lon);
		json_object_set_new_nocheck(
				record, "radius", json_integer(lround(location->shape.radius)));
	}
	for(int i = 0; location->has_civic && i < CIVIC_FIELDS; i++)
		if(location->civic.field[i][0])
			text_printf(&address, "%s%s=%s", address.len ? ", " : "",
					civic_names[i], location->civic.field[i]);
	record_set_text(record, "address", text_span(&address));
}

void whereabouts_set_access(json_t *record, const access_t *access)
{
	const cell_id_t *cell = &access->cell;
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	if(access->cell_rank)
		text_printf(&text, "%03u-%0*u-%u-%llu", cell->mcc, cell->mnc_digits,
				cell->mnc, cell->area, (unsigned long long)cell->cell);
	record_set_text(record, "cell", text_span(&text));
	record_set_text(record, "access_id", span_of(access->id));
}
