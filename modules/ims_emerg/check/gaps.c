/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "gaps.h"

#include <stdlib.h>

/* Where a piece lies along the edge of its tile. */
typedef struct
{
	int axis;
	double line, from, to;
	uint32_t piece;
} contact_value_t;

typedef struct
{
	flaws_t *flaws;
	const tile_t *tile;
	section_t contacts;
} search_t;

/* The first piece stands for all that is open to the world around. */
#define OUTSIDE 0

static uint32_t root_of(piece_t *pieces, uint32_t piece)
{
	while(pieces[piece].first != piece)
		piece = pieces[piece].first = pieces[pieces[piece].first].first;
	return piece;
}

static void join(flaws_t *flaws, uint32_t one, uint32_t other)
{
	piece_t *pieces = flaws->pieces.data;
	uint32_t a = root_of(pieces, one), b = root_of(pieces, other);

	pieces[a < b ? b : a].first = a < b ? a : b;
}

static bool note_contacts(
		const xy_t *ring, size_t count, bool is_hole, void *context)
{
	search_t *search = context;
	uint32_t piece = (uint32_t)search->flaws->pieces.count - 1;

	for(size_t i = 1; i < count && !is_hole; i++) {
		const double a[2] = {ring[i - 1].x, ring[i - 1].y},
					 b[2] = {ring[i].x, ring[i].y};
		for(int edge = 0; edge < 4; edge++) {
			int axis = edge % 2;
			double line = search->tile->rect.bound[edge / 2][axis];
			contact_value_t *contact;
			if(a[axis] != line || b[axis] != line)
				continue;
			if(line == search->tile->frame.bound[edge / 2][axis])
				join(search->flaws, piece, OUTSIDE);
			else if((contact = section_grow(
							 &search->contacts, 1, sizeof(*contact))))
				*contact =
						(contact_value_t){axis, line, fmin(a[!axis], b[!axis]),
								fmax(a[!axis], b[!axis]), piece};
			else
				return false;
		}
	}
	return true;
}

static bool add_piece(const GEOSGeometry *polygon, void *context)
{
	search_t *search = context;
	flaws_t *flaws = search->flaws;

	return flaws_add_piece(flaws, GEOSGeom_clone_r(flaws->geos, polygon))
		   && polygons_each_ring(flaws->geos, polygon, note_contacts, search);
}

static GEOSGeometry *covered(const tile_t *tile)
{
	GEOSGeometry **all = calloc(tile->count + 1, sizeof(GEOSGeometry *)),
				 *collection, *joined;
	time_t now = time(NULL);
	unsigned count = 0;

	if(!all)
		return NULL;
	for(size_t i = 0; i < tile->count; i++)
		if(areas_is_in_force(tile->patch[i].area, now)
				&& (all[count] = GEOSGeom_clone_r(
							tile->geos, tile->patch[i].geometry)))
			count++;
	collection = GEOSGeom_createCollection_r(
			tile->geos, GEOS_GEOMETRYCOLLECTION, all, count);
	joined = collection ? GEOSUnaryUnion_r(tile->geos, collection) : NULL;
	GEOSGeom_destroy_r(tile->geos, collection);
	free(all);
	return joined;
}

/* One that cannot be looked at counts as open, so that it closes no gap. */
static void visit_tile(const tile_t *tile, void *context)
{
	const rect_t *rect = &tile->rect;
	search_t *search = context;
	GEOSGeometry *whole = polygons_rectangle(tile->geos,
			(xy_t){rect->bound[0][0], rect->bound[0][1]},
			(xy_t){rect->bound[1][0], rect->bound[1][1]});
	GEOSGeometry *held = tile->is_too_jagged ? NULL : covered(tile);
	GEOSGeometry *rest = NULL;

	if(whole && held)
		rest = GEOSDifference_r(tile->geos, whole, held);
	search->tile = tile;
	if(!whole
			|| !polygons_each(
					tile->geos, rest ? rest : whole, add_piece, search))
		search->flaws->has_failed = true;
	else if(!rest)
		join(search->flaws, (uint32_t)search->flaws->pieces.count - 1, OUTSIDE);
	for(size_t i = 0; !rest && i < tile->count; i++)
		box_include(&search->flaws->unchecked, rect_box(&tile->patch[i].rect));
	GEOSGeom_destroy_r(tile->geos, rest);
	GEOSGeom_destroy_r(tile->geos, held);
	GEOSGeom_destroy_r(tile->geos, whole);
}

static int by_line(const void *one, const void *other)
{
	const contact_value_t *a = one, *b = other;

	if(a->axis != b->axis)
		return a->axis - b->axis;
	return a->line != b->line ? (a->line > b->line) - (a->line < b->line)
							  : (a->from > b->from) - (a->from < b->from);
}

/* The two tiles may have rounded the end of a contact differently. */
static void join_neighbours(
		flaws_t *flaws, contact_value_t *contacts, size_t count)
{
	const contact_value_t *open = NULL;

	if(count)
		qsort(contacts, count, sizeof(*contacts), by_line);
	for(const contact_value_t *next = contacts;
			count && next < contacts + count; next++) {
		bool is_on_line =
				open && open->axis == next->axis && open->line == next->line;
		if(is_on_line && fmin(open->to, next->to) - next->from > 1e-10)
			join(flaws, open->piece, next->piece);
		if(!is_on_line || next->to > open->to)
			open = next;
	}
}

void gaps_find(const snapshot_t *snapshot, uint32_t service, flaws_t *flaws)
{
	search_t search = {.flaws = flaws};
	piece_t *pieces;

	if(!section_grow(&flaws->pieces, 1, sizeof(*pieces))
			|| !tiles_walk(flaws->geos, &(tile_source_t){snapshot, service}, 1,
					visit_tile, &search))
		flaws->has_failed = true;
	join_neighbours(flaws, search.contacts.data, search.contacts.count);
	free(search.contacts.data);
	pieces = flaws->pieces.data;
	for(uint32_t i = 0; i < flaws->pieces.count; i++)
		if((pieces[i].first = root_of(pieces, i)) == OUTSIDE)
			flaws_drop_piece(flaws, &pieces[i]);
	flaws_assemble(flaws);
}
