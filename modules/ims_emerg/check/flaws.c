/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "flaws.h"

#include <stdlib.h>

#define SLIVER_METRES 25

piece_t *flaws_add_piece(flaws_t *flaws, GEOSGeometry *geometry)
{
	piece_t *piece =
			geometry ? section_grow(&flaws->pieces, 1, sizeof(*piece)) : NULL;

	if(piece)
		*piece = (piece_t){.geometry = geometry,
				.measure = overlay_measure(flaws->geos, geometry),
				.first = (uint32_t)flaws->pieces.count - 1};
	else
		GEOSGeom_destroy_r(flaws->geos, geometry);
	flaws->has_failed = flaws->has_failed || !piece;
	return piece;
}

void flaws_drop_piece(flaws_t *flaws, piece_t *piece)
{
	GEOSGeom_destroy_r(flaws->geos, piece->geometry);
	piece->geometry = NULL;
}

static void add_to_flaw(
		GEOSContextHandle_t geos, flaw_t *flaw, const piece_t *piece)
{
	rect_t rect = rect_of(geos, piece->geometry);

	if(!flaw->measure.perimeter)
		*flaw = (flaw_t){piece->earlier, piece->later, .box = BOX_EMPTY};
	flaw->measure.size += piece->measure.size;
	flaw->measure.perimeter += piece->measure.perimeter;
	box_include(&flaw->box, rect_box(&rect));
	if(piece->measure.size > flaw->largest
			&& overlay_inner_position(geos, piece->geometry, &flaw->at))
		flaw->largest = piece->measure.size;
}

static int by_size(const void *one, const void *other)
{
	const flaw_t *a = one, *b = other;

	return (a->measure.size < b->measure.size)
		   - (a->measure.size > b->measure.size);
}

void flaws_assemble(flaws_t *flaws)
{
	piece_t *pieces = flaws->pieces.data;
	flaw_t *all =
			section_grow(&flaws->flaws, flaws->pieces.count, sizeof(*all));
	size_t count = 0;

	if(!all) {
		flaws->has_failed = true;
		return;
	}
	for(size_t i = 0; i < flaws->pieces.count; i++)
		if(pieces[i].geometry)
			add_to_flaw(flaws->geos, &all[pieces[i].first], &pieces[i]);
	for(size_t i = 0; i < flaws->pieces.count; i++)
		if(overlay_is_noise(all[pieces[i].first].measure))
			flaws_drop_piece(flaws, &pieces[i]);
	for(size_t i = 0; i < flaws->pieces.count; i++)
		if(!overlay_is_noise(all[i].measure))
			all[count++] = all[i];
	qsort(all, flaws->flaws.count = count, sizeof(*all), by_size);
}

bool flaw_is_sliver(const flaw_t *flaw)
{
	return 2 * flaw->measure.size < SLIVER_METRES * flaw->measure.perimeter;
}

void flaws_clear(flaws_t *flaws)
{
	for(size_t i = 0; i < flaws->pieces.count; i++)
		flaws_drop_piece(flaws, (piece_t *)flaws->pieces.data + i);
	free(flaws->pieces.data);
	free(flaws->flaws.data);
}
