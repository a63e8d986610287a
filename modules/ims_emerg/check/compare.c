/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "compare.h"

#include <stdlib.h>

#include "../rules/choose.h"
#include "../tables/cells.h"
#include "overlay.h"

enum
{
	LIVE,
	NEXT
};

typedef struct
{
	const snapshot_t *snapshot;
	urn_t *urns; /* by its numbers of services */
	overlay_t overlay;
} side_t;

typedef struct
{
	side_t side[2];
	report_t *report;
	changes_t changes;
	/* The polygon being compared, and what of it the other side's have not yet
	 * covered. */
	int own;
	uint32_t polygon;
	GEOSGeometry *rest;
	bool *reported; /* by area, for the side being walked */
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
		comparison->changes.cells += differ(comparison,
				&(question_t){urn, &nowhere, &access, .added_count = 0}, psaps);
	}
}

/* Asks both sides about one position in a piece of the current polygon. */
static void probe(comparison_t *comparison, const GEOSGeometry *piece)
{
	const side_t *side = &comparison->side[comparison->own];
	const area_t *area = areas_of_polygon(side->snapshot, comparison->polygon);
	bool *reported =
			&comparison->reported
					 [areas_polygon(side->snapshot, comparison->polygon)->area];
	location_t location = {.shape.kind = SHAPE_POINT};
	position_t *at = &location.shape.centre;
	char label[AREA_LABEL_MAX];
	const char *psaps[2];

	if(*reported || overlay_size(side->overlay.geos, piece) <= 0
			|| !overlay_inner_position(side->overlay.geos, piece, at)
			|| !differ(comparison,
					&(question_t){&side->urns[area->service], &location,
							&(access_t){.cell_rank = PANI_NONE},
							.added_count = 0},
					psaps)
			|| areas_find(side->snapshot, *at, 0, area->service) != area)
		return;
	*reported = true;
	comparison->changes.areas++;
	report_add(comparison->report, REPORT_CHANGE,
			comparison->own == LIVE ? "live areas.geojson" : "areas.geojson",
			area->line, "%s: calls around lat %.5f, lon %.5f go to %s, not %s",
			areas_label(side->snapshot, area, label), at->lat, at->lon,
			psaps[NEXT], psaps[LIVE]);
}

static void cut_out(comparison_t *comparison, const GEOSGeometry *other)
{
	GEOSContextHandle_t geos = comparison->side[LIVE].overlay.geos;
	GEOSGeometry *smaller = other && comparison->rest ? GEOSDifference_r(
									geos, comparison->rest, other)
													  : NULL;

	if(!smaller)
		return;
	GEOSGeom_destroy_r(geos, comparison->rest);
	comparison->rest = smaller;
}

/* Where a smaller area of its own side lies on top, this one decides nothing.
 */
static void cut_out_smaller(uint32_t index, void *context)
{
	comparison_t *comparison = context;
	side_t *side = &comparison->side[comparison->own];
	const area_t *area = areas_of_polygon(side->snapshot, comparison->polygon),
				 *other = areas_of_polygon(side->snapshot, index);

	if(other->service == area->service && areas_prefers(other, area))
		cut_out(comparison, overlay_polygon(&side->overlay, index));
}

static bool is_same_service(const comparison_t *comparison, uint32_t index)
{
	const side_t *side = &comparison->side[comparison->own],
				 *far = &comparison->side[!comparison->own];

	return strcmp(side->urns[areas_of_polygon(
									 side->snapshot, comparison->polygon)
									  ->service]
						   .text,
				   far->urns[areas_of_polygon(far->snapshot, index)->service]
						   .text)
		   == 0;
}

/* Ground that both sides cover is reported with the new area. */
static void probe_common(uint32_t index, void *context)
{
	comparison_t *comparison = context;
	overlay_t *far = &comparison->side[!comparison->own].overlay;
	GEOSGeometry *common;

	if(!comparison->rest || !is_same_service(comparison, index)
			|| !overlay_polygon(far, index))
		return;
	probe(comparison, common = GEOSIntersection_r(far->geos, comparison->rest,
							  overlay_polygon(far, index)));
	GEOSGeom_destroy_r(far->geos, common);
}

static void cut_out_covered(uint32_t index, void *context)
{
	comparison_t *comparison = context;

	if(is_same_service(comparison, index))
		cut_out(comparison,
				overlay_polygon(
						&comparison->side[!comparison->own].overlay, index));
}

static bool compare_areas(comparison_t *comparison, int own)
{
	side_t *side = &comparison->side[own];
	const snapshot_t *far = comparison->side[!own].snapshot;

	comparison->own = own;
	if(!(comparison->reported =
					   calloc(side->snapshot->section[SECTION_AREAS].count + 1,
							   sizeof(bool))))
		return false;
	for(uint32_t i = 0; i < areas_polygon_count(side->snapshot); i++) {
		box_t box = areas_polygon(side->snapshot, i)->box;
		if(!overlay_polygon(&side->overlay, i))
			continue;
		comparison->polygon = i;
		comparison->rest = GEOSGeom_clone_r(
				side->overlay.geos, overlay_polygon(&side->overlay, i));
		areas_search(side->snapshot, box, cut_out_smaller, comparison);
		if(own == NEXT)
			areas_search(far, box, probe_common, comparison);
		areas_search(far, box, cut_out_covered, comparison);
		probe(comparison, comparison->rest);
		GEOSGeom_destroy_r(side->overlay.geos, comparison->rest);
	}
	free(comparison->reported);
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

static bool open_side(
		side_t *side, GEOSContextHandle_t geos, const snapshot_t *snapshot)
{
	side->snapshot = snapshot;
	side->urns = calloc(snapshot->services + 1, sizeof(urn_t));
	for(uint32_t i = 0; side->urns && i < snapshot->services; i++)
		span_copy(span_of(rows_service_name(snapshot, i)), side->urns[i].text,
				URN_MAX);
	return overlay_open(&side->overlay, geos, snapshot) && side->urns;
}

changes_t compare_tables(
		const snapshot_t *live, const snapshot_t *next, report_t *report)
{
	comparison_t comparison = {.report = report};
	GEOSContextHandle_t geos;
	bool complete;

	if(live->checksum == next->checksum)
		return comparison.changes;
	geos = GEOS_init_r();
	complete = open_side(&comparison.side[LIVE], geos, live)
			   && open_side(&comparison.side[NEXT], geos, next);
	compare_addresses(live, next, report);
	for(int own = NEXT; complete && own >= LIVE; own--) {
		compare_cells(&comparison, own);
		complete = compare_areas(&comparison, own);
	}
	if(!complete)
		report_add(report, REPORT_ERROR, "check", 0,
				"too little memory to compare the tables");
	for(int i = LIVE; i <= NEXT; i++) {
		overlay_close(&comparison.side[i].overlay);
		free(comparison.side[i].urns);
	}
	GEOS_finish_r(geos);
	return comparison.changes;
}
