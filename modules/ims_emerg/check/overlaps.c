/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "overlaps.h"

#include <stdlib.h>

/* For each patch of a tile: overlaps that are found, neighbours that GEOS is
 * asked about, and patches that are looked at. */
#define MAX_FOUND 4
#define MAX_TRIED 48
#define MAX_SEEN 1000

static bool compete(const area_t *a, const area_t *b)
{
	return a != b && a->kind == b->kind
		   && (!a->expires || b->effective < a->expires)
		   && (!b->expires || a->effective < b->expires);
}

static bool try_pair(flaws_t *flaws, const patch_t *a, const patch_t *b)
{
	GEOSGeometry *common =
			GEOSIntersection_r(flaws->geos, a->geometry, b->geometry);
	piece_t *piece;

	if(!common)
		box_include(&flaws->unchecked, rect_box(&a->rect));
	if(overlay_is_noise(overlay_measure(flaws->geos, common))) {
		GEOSGeom_destroy_r(flaws->geos, common);
		return false;
	}
	if((piece = flaws_add_piece(flaws, common))) {
		piece->earlier = a->area < b->area ? a->area : b->area;
		piece->later = a->area < b->area ? b->area : a->area;
	}
	return true;
}

static void visit_tile(const tile_t *tile, void *context)
{
	flaws_t *flaws = context;
	/* One that has many neighbours takes the share of those that have few. */
	size_t tries = MAX_TRIED * tile->count,
		   finds = MAX_FOUND * tile->count + MAX_TRIED;

	for(size_t i = 1; i < tile->count; i++) {
		size_t own_tries = tries / (tile->count - i),
			   own_finds = finds / (tile->count - i);
		const patch_t *patch = &tile->patch[i], *other = patch;
		while(other > tile->patch && patch - other < MAX_SEEN && own_tries
				&& own_finds) {
			bool overlaps;
			if(!compete(patch->area, (--other)->area)
					|| !rect_meets(&patch->rect, &other->rect))
				continue;
			if(tile->is_too_jagged) {
				box_include(&flaws->unchecked, rect_box(&patch->rect));
				return;
			}
			overlaps = try_pair(flaws, patch, other);
			own_tries--;
			tries--;
			own_finds -= overlaps;
			finds -= overlaps;
		}
		flaws->is_capped = flaws->is_capped || other > tile->patch;
	}
}

static int by_pair(const void *one, const void *other)
{
	const piece_t *a = one, *b = other;

	return a->later != b->later
				   ? (a->later > b->later) - (a->later < b->later)
				   : (a->earlier > b->earlier) - (a->earlier < b->earlier);
}

void overlaps_find(const snapshot_t *snapshot, uint32_t service, flaws_t *flaws)
{
	piece_t *pieces;

	if(!tiles_walk(flaws->geos, &(tile_source_t){snapshot, service}, 1,
			   visit_tile, flaws))
		flaws->has_failed = true;
	if((pieces = flaws->pieces.data))
		qsort(pieces, flaws->pieces.count, sizeof(*pieces), by_pair);
	for(uint32_t i = 0; pieces && i < flaws->pieces.count; i++)
		pieces[i].first = i && by_pair(&pieces[i], &pieces[i - 1]) == 0
								  ? pieces[i - 1].first
								  : i;
	flaws_assemble(flaws);
}
