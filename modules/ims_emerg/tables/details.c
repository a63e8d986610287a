/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "details.h"

#include <stdlib.h>

#include "../sip/field.h"
#include "header.h"
#include "values.h"

#define USUAL_BEAM 120
#define USUAL_RANGE 3000

uint32_t details_read_code(loader_t *loader, span_t cell)
{
	char buffer[CODE_MAX];
	bool is_sound;

	if(!cell.len || value_is_error(cell))
		return 0;
	loader->is_lenient = true;
	is_sound = value_identifier(loader, "code", &cell)
			   && (cell.len < CODE_MAX
					   || loader_error(loader,
							   "code is longer than the limit of %d bytes",
							   CODE_MAX - 1));
	loader->is_lenient = false;
	return is_sound ? loader_string(loader,
				   span_of(text_printable(cell, buffer, sizeof(buffer))))
					: 0;
}

/* Such as "km" of "range (km)" or "range_km"; empty if it names none. */
static span_t unit_of(const char *heading)
{
	span_t rest = span_of(heading), name = span_trim(span_cut(&rest, "(["));

	if(rest.len)
		return span_trim(span_cut(&rest, ")]"));
	return name.len > 2 && span_is(span_skip(name, name.len - 2), "km")
				   ? SPAN("km")
				   : SPAN_NONE;
}

/* Makes metres or degrees of a cell, which stays as it is if it is empty. */
static bool read_measure(loader_t *loader, span_t cell, const char *heading,
		bool is_length, double *value)
{
	static const struct
	{
		const char *names;
		bool is_length;
		double factor;
	} units[] = {{"m metre metres meter meters", true, 1},
			{"km kilometres kilometers", true, 1000},
			{"mi mile miles", true, 1609.344}, {"ft feet", true, 0.3048},
			{"deg degree degrees grad \u00b0 0-360", false, 1},
			{"rad radians", false, 1 / RADIANS_PER_DEGREE}};
	span_t unit = unit_of(heading ? heading : "");

	if(!cell.len || !value_decimal(loader, heading, cell, value))
		return !cell.len;
	for(size_t i = 0; unit.len && i < COUNT_OF(units); i++) {
		if(units[i].is_length == is_length
				&& field_has_word(span_of(units[i].names), PRINTABLE(unit))) {
			*value *= units[i].factor;
			return true;
		}
	}
	return !unit.len
		   || loader_error(loader,
				   "the unit of \"%s\" is not known; its mast decides",
				   heading);
}

static bool read_sector(loader_t *loader, const span_t *cells,
		const heading_t *headings, details_t *details)
{
	double azimuth = 0, beam = USUAL_BEAM, range = USUAL_RANGE;

	/* Planning tools write -1 for an aerial that has no direction. */
	if(!read_measure(loader, cells[0], headings[0].text, false, &azimuth)
			|| azimuth == -1
			|| !read_measure(loader, cells[1], headings[1].text, false, &beam)
			|| !read_measure(loader, cells[2], headings[2].text, true, &range))
		return false;
	if(fabs(azimuth) > 360 || beam < 0.01 || beam > 360)
		return loader_error(loader, "a sector needs an azimuth and a beam of "
									"up to 360 degrees; its mast decides");
	if(range < 20 || range > 500000)
		return loader_error(loader,
				"range %s is not from 20 to 500000 metres; its mast decides",
				PRINTABLE(cells[2]));
	details->azimuth = (uint16_t)lround(100 * fmod(azimuth + 360, 360));
	details->beam = (uint16_t)lround(100 * beam);
	details->range = (uint32_t)lround(range);
	return true;
}

void details_read_sector(
		loader_t *loader, const span_t *cells, int first, details_t *details)
{
	loader->is_lenient = true;
	if(cells[first].len)
		read_sector(loader, cells + first, loader->headings + first, details);
	loader->is_lenient = false;
}

bool details_sector(const details_t *details, point_t mast, sector_t *sector)
{
	*sector = (sector_t){point_position(mast), details->azimuth / 100.0,
			details->beam / 100.0, details->range};
	return details->range;
}

void details_add(loader_t *loader, table_id_t table, details_t details)
{
	details_t *added = details.code || details.range ? loader_grow(
							   loader, SECTION_DETAILS, 1, sizeof(*added))
													 : NULL;

	details.table = table;
	details.line = loader->line;
	if(added)
		*added = details;
}

static int by_place(const void *one, const void *other)
{
	const details_t *a = one, *b = other;

	return a->table != b->table ? (int)a->table - (int)b->table
								: (a->line > b->line) - (a->line < b->line);
}

details_t details_find(
		const snapshot_t *snapshot, table_id_t table, uint32_t line)
{
	const section_t *all = &snapshot->section[SECTION_DETAILS];
	const details_t wanted = {.line = line, .table = table};
	const details_t *found = NULL;

	if(all->count)
		found = bsearch(
				&wanted, all->data, all->count, sizeof(*found), by_place);
	return found ? *found : (details_t){0};
}
