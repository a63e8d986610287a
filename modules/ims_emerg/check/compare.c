/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "compare.h"

#include <stdlib.h>

#include "../rules/choose.h"
#include "../tables/cells.h"
#include "overlay.h"
#include "tiles.h"

enum
{
	LIVE,
	NEXT
};

typedef struct
{
	const snapshot_t *snapshot;
	urn_t *urns;	   /* by its numbers of services */
	bool *is_reported; /* by area */
} side_t;

typedef struct
{
	side_t side[2];
	report_t *report;
	changes_t changes;
	bool is_partial;
	observer_t *observer;
	const urn_t *service; /* whose areas are being compared */
} comparison_t;

/* Gives the first choice of each side; "none" for no PSAP. True if they differ.
 */
static bool differ(const comparison_t *comparison, const question_t *question,
		const char *psaps[2])
{
	choice_t choice;

	for(int i = LIVE; i <= NEXT; i++)
		psaps[i] =
				choose_psaps(comparison->side[i].snapshot, question, &choice)
						? psaps_id(comparison->side[i].snapshot, choice.psap[0])
						: "none";
	return !span_is(span_of(psaps[LIVE]), psaps[NEXT]);
}

/* A row that both sides have is counted with the new one. */
static void compare_cells(comparison_t *comparison, int own)
{
	static const location_t nowhere;
	const side_t *side = &comparison->side[own],
				 *next = &comparison->side[NEXT];
	size_t cursor = 0;
	cells_row_t row;
	const char *psaps[2];

	while(cells_next(side->snapshot, &cursor, &row)) {
		const urn_t *urn = &side->urns[row.service];
		const access_t access = {.cell = row.id, .cell_rank = PANI_FROM_PHONE};
		if(own == LIVE
				&& cells_find(next->snapshot, &row.id, row.level,
						rows_find_service(next->snapshot, urn)))
			continue;
		if(!differ(comparison,
				   &(question_t){urn, &nowhere, &access, .added_count = 0},
				   psaps))
			continue;
		comparison->changes.cells++;
		if(comparison->observer && point_is_set(row.target->position))
			comparison->observer->see_row(comparison->observer, MARK_CHANGE,
					own == LIVE ? "live cells.csv" : "cells.csv", row.target);
	}
}

/* Asks both sides about one position in a piece of a patch. */
static void probe(comparison_t *comparison, GEOSContextHandle_t geos,
		const patch_t *patch, const GEOSGeometry *piece)
{
	const side_t *side = &comparison->side[patch->source];
	bool *is_reported = &side->is_reported[patch->area
										   - SNAPSHOT_ITEMS(side->snapshot,
												   SECTION_AREAS, area_t)];
	size_t finding = comparison->report->kept[REPORT_CHANGE];
	location_t location = {.shape.kind = SHAPE_POINT};
	position_t *at = &location.shape.centre;
	const char *psaps[2];
	rect_t rect;

	if((*is_reported && !comparison->observer)
			|| overlay_is_noise(overlay_measure(geos, piece))
			|| !overlay_inner_position(geos, piece, at)
			|| !differ(comparison,
					&(question_t){comparison->service, &location,
							&(access_t){.cell_rank = PANI_NONE},
							.added_count = 0},
					psaps)
			|| areas_find(side->snapshot, *at, 0, patch->area->service)
					   != patch->area)
		return;
	if(comparison->observer)
		comparison->observer->see_shape(comparison->observer, MARK_CHANGE,
				comparison->service->text, geos, piece);
	if(*is_reported)
		return;
	*is_reported = true;
	comparison->changes.areas++;
	report_add(comparison->report, REPORT_CHANGE,
			patch->source == LIVE ? "live areas.geojson" : "areas.geojson",
			patch->area->line,
			"%s: calls around lat %.5f, lon %.5f go to %s, not %s",
			areas_label(side->snapshot, patch->area, (char[AREA_LABEL_MAX]){0}),
			at->lat, at->lon, psaps[NEXT], psaps[LIVE]);
	rect = rect_of(geos, piece);
	report_place(comparison->report, REPORT_CHANGE, finding, rect_box(&rect));
}

static void cut_out(GEOSContextHandle_t geos, GEOSGeometry **rest,
		const GEOSGeometry *other)
{
	GEOSGeometry *smaller = GEOSDifference_r(geos, *rest, other);

	if(!smaller)
		return;
	GEOSGeom_destroy_r(geos, *rest);
	*rest = smaller;
}

/* Where a smaller area of its own side lies on top, this one decides nothing.
 * Ground that both sides cover is reported with the new area. */
static void compare_patch(comparison_t *comparison, const tile_t *tile,
		const patch_t *patch, size_t *cuts)
{
	GEOSGeometry *rest = GEOSGeom_clone_r(tile->geos, patch->geometry), *common;
	time_t now = time(NULL);

	for(int pass = 0; rest && pass < 2; pass++) {
		for(const patch_t *other = tile->patch;
				other < tile->patch + tile->count && *cuts
				&& !GEOSisEmpty_r(tile->geos, rest);
				other++) {
			if((pass ? other->source == patch->source
					 : other->source != patch->source
									   || !areas_prefers(
											   other->area, patch->area))
					|| !rect_meets(&other->rect, &patch->rect)
					|| !areas_is_in_force(other->area, now))
				continue;
			--*cuts;
			if(pass && patch->source == NEXT) {
				probe(comparison, tile->geos, patch,
						common = GEOSIntersection_r(
								tile->geos, rest, other->geometry));
				GEOSGeom_destroy_r(tile->geos, common);
			}
			cut_out(tile->geos, &rest, other->geometry);
		}
	}
	probe(comparison, tile->geos, patch, rest);
	GEOSGeom_destroy_r(tile->geos, rest);
}

/* For each patch, and for its tile. */
#define MAX_CUTS 16
#define SPARE_CUTS 2000

static void compare_tile(const tile_t *tile, void *context)
{
	comparison_t *comparison = context;
	size_t cuts = SPARE_CUTS;

	for(int side = NEXT; side >= LIVE; side--) {
		for(size_t i = 0; i < tile->count; i++) {
			if(tile->patch[i].source != side)
				continue;
			cuts = tile->is_too_jagged ? 0 : cuts + MAX_CUTS;
			compare_patch(comparison, tile, &tile->patch[i], &cuts);
			comparison->is_partial = comparison->is_partial || !cuts;
		}
	}
}

/* A service that both sides have is compared with the new one's. */
static bool compare_areas(
		comparison_t *comparison, GEOSContextHandle_t geos, int own)
{
	const side_t *side = &comparison->side[own];
	tile_source_t sources[2];

	for(uint32_t service = 0; service < side->snapshot->services; service++) {
		comparison->service = &side->urns[service];
		for(int i = LIVE; i <= NEXT; i++)
			sources[i] = (tile_source_t){comparison->side[i].snapshot,
					rows_find_service(
							comparison->side[i].snapshot, comparison->service)};
		if((own == NEXT || sources[NEXT].service == NO_INDEX)
				&& !tiles_walk(geos, sources, 2, compare_tile, comparison))
			return false;
	}
	return true;
}

static void compare_addresses(
		const snapshot_t *live, const snapshot_t *next, report_t *report)
{
	for(uint32_t i = 0; i < psaps_count(next); i++) {
		uint32_t old = psaps_find(live, span_of(psaps_id(next, i)));
		const char *uri = snapshot_string(next, psaps_at(next, i)->uri),
				   *old_uri = old == NO_INDEX ? uri
											  : snapshot_string(live,
													  psaps_at(live, old)->uri);
		if(strcmp(uri, old_uri) != 0)
			report_add(report, REPORT_CHANGE, table_files[TABLE_PSAPS],
					psaps_at(next, i)->line, "%s is at %s, not %s",
					psaps_id(next, i), uri, old_uri);
	}
}

static bool open_side(side_t *side, const snapshot_t *snapshot)
{
	side->snapshot = snapshot;
	side->urns = calloc(snapshot->services + 1, sizeof(urn_t));
	side->is_reported =
			calloc(snapshot->section[SECTION_AREAS].count + 1, sizeof(bool));
	for(uint32_t i = 0; side->urns && i < snapshot->services; i++)
		span_copy(span_of(rows_service_name(snapshot, i)), side->urns[i].text,
				URN_MAX);
	return side->urns && side->is_reported;
}

changes_t compare_tables(const snapshot_t *live, const snapshot_t *next,
		report_t *report, observer_t *observer)
{
	comparison_t comparison = {.report = report, .observer = observer};
	GEOSContextHandle_t geos;
	bool complete;

	if(live->checksum == next->checksum)
		return comparison.changes;
	complete = (geos = GEOS_init_r()) && open_side(&comparison.side[LIVE], live)
			   && open_side(&comparison.side[NEXT], next);
	compare_addresses(live, next, report);
	for(int own = NEXT; complete && own >= LIVE; own--) {
		compare_cells(&comparison, own);
		complete = compare_areas(&comparison, geos, own);
	}
	if(comparison.is_partial)
		report_add(report, REPORT_CHANGE, table_files[TABLE_AREAS], 0,
				"some areas are too many in one place, or too jagged, to be "
				"compared in full");
	if(!complete)
		report_add(report, REPORT_ERROR, "check", 0,
				"too little memory to compare the tables");
	for(int i = LIVE; i <= NEXT; i++) {
		free(comparison.side[i].is_reported);
		free(comparison.side[i].urns);
	}
	GEOS_finish_r(geos);
	return comparison.changes;
}
