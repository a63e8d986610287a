/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "review_areas.h"

#include "../body/xml.h"
#include "../tables/psaps.h"
#include "gaps.h"
#include "overlaps.h"

#define FILE_NAME table_files[TABLE_AREAS]

typedef struct
{
	const char *plural;
	mark_t mark;
	void (*find)(const snapshot_t *snapshot, uint32_t service, flaws_t *flaws);
	void (*warn)(const snapshot_t *snapshot, report_t *report,
			const char *service, const flaw_t *flaw);
} kind_t;

static void warn_of_overlap(const snapshot_t *snapshot, report_t *report,
		const char *service, const flaw_t *flaw)
{
	char earlier[AREA_LABEL_MAX], later[AREA_LABEL_MAX];

	report_add(report, REPORT_WARNING, FILE_NAME, flaw->later->line,
			"%s overlaps %s by %.0f square metres around lat %.5f, lon %.5f; "
			"%s gets those calls",
			areas_label(snapshot, flaw->later, later),
			areas_label(snapshot, flaw->earlier, earlier), flaw->measure.size,
			flaw->at.lat, flaw->at.lon,
			psaps_id(snapshot,
					(areas_prefers(flaw->later, flaw->earlier) ? flaw->later
															   : flaw->earlier)
							->psap));
}

static void warn_of_gap(const snapshot_t *snapshot, report_t *report,
		const char *service, const flaw_t *flaw)
{
	report_add(report, REPORT_WARNING, FILE_NAME, 0,
			"the areas of %s enclose a gap of %.0f square metres (%.3f km2) "
			"around lat %.5f, lon %.5f",
			service, flaw->measure.size, flaw->measure.size / 1e6, flaw->at.lat,
			flaw->at.lon);
}

/* Slivers get one line between them. */
static void warn_of_flaws(const snapshot_t *snapshot, report_t *report,
		const char *service, const kind_t *kind, const flaws_t *flaws)
{
	const flaw_t *all = flaws->flaws.data, *largest = NULL;
	size_t slivers = 0, finding;
	double size = 0;

	for(const flaw_t *flaw = all; flaw && flaw < all + flaws->flaws.count;
			flaw++) {
		if(flaw_is_sliver(flaw)) {
			largest = slivers++ ? largest : flaw;
			size += flaw->measure.size;
			continue;
		}
		finding = report->kept[REPORT_WARNING];
		kind->warn(snapshot, report, service, flaw);
		report_place(report, REPORT_WARNING, finding, flaw->box);
	}
	if(!largest)
		return;
	finding = report->kept[REPORT_WARNING];
	report_add(report, REPORT_WARNING, FILE_NAME, 0,
			"%zu %s of %s are slivers, of %.0f square metres in all; the "
			"largest is around lat %.5f, lon %.5f",
			slivers, kind->plural, service, size, largest->at.lat,
			largest->at.lon);
	report_place(report, REPORT_WARNING, finding, largest->box);
}

static void warn_of_limits(
		report_t *report, const kind_t *kind, const flaws_t *flaws)
{
	size_t finding = report->kept[REPORT_WARNING];

	if(flaws->unchecked.west <= flaws->unchecked.east) {
		position_t corner = point_position(
				(point_t){flaws->unchecked.west, flaws->unchecked.south});
		report_add(report, REPORT_WARNING, FILE_NAME, 0,
				"borders north-east of lat %.5f, lon %.5f are too jagged to be "
				"searched for %s",
				corner.lat, corner.lon, kind->plural);
		report_place(report, REPORT_WARNING, finding, flaws->unchecked);
	}
	if(flaws->is_capped)
		report_add(report, REPORT_WARNING, FILE_NAME, 0,
				"so many areas lie in one place that not each pair was "
				"compared");
	if(flaws->has_failed)
		report_add(report, REPORT_WARNING, FILE_NAME, 0,
				"the search for %s could not be finished", kind->plural);
}

static void review_kind(const snapshot_t *snapshot, report_t *report,
		observer_t *observer, const kind_t *kind)
{
	GEOSContextHandle_t geos = GEOS_init_r();

	for(uint32_t service = 0; geos && service < snapshot->services; service++) {
		const char *name = rows_service_name(snapshot, service);
		flaws_t flaws = flaws_new(geos);
		kind->find(snapshot, service, &flaws);
		warn_of_flaws(snapshot, report, name, kind, &flaws);
		warn_of_limits(report, kind, &flaws);
		for(size_t i = 0; observer && i < flaws.pieces.count; i++)
			if(((piece_t *)flaws.pieces.data)[i].geometry)
				observer->see_shape(observer, kind->mark, name, geos,
						((piece_t *)flaws.pieces.data)[i].geometry);
		flaws_clear(&flaws);
	}
	GEOS_finish_r(geos);
}

void review_overlaps(
		const snapshot_t *snapshot, report_t *report, observer_t *observer)
{
	review_kind(snapshot, report, observer,
			&(kind_t){
					"overlaps", MARK_OVERLAP, overlaps_find, warn_of_overlap});
}

/* By one position in each polygon. */
static void warn_of_expiry(const snapshot_t *snapshot, report_t *report,
		GEOSContextHandle_t geos, uint32_t polygon)
{
	const area_t *area = areas_of_polygon(snapshot, polygon);
	GEOSGeometry *geometry = overlay_polygon(geos, snapshot, polygon);
	size_t finding = report->kept[REPORT_WARNING];
	time_t now = time(NULL);
	bool is_early = area->effective > now;
	position_t at;

	if(geometry && overlay_inner_position(geos, geometry, &at)
			&& !areas_find_at(snapshot, at, area->service,
					is_early || area->expires < now ? now : area->expires))
		report_add(report, REPORT_WARNING, FILE_NAME, area->line,
				"%s: no area holds lat %.5f, lon %.5f %s %s",
				areas_label(snapshot, area, (char[AREA_LABEL_MAX]){0}), at.lat,
				at.lon,
				is_early ? "before its Effective," : "after its Expire,",
				xml_format_time(is_early ? area->effective : area->expires,
						(char[XML_TIME_MAX]){0}));
	report_place(report, REPORT_WARNING, finding,
			areas_polygon(snapshot, polygon)->box);
	GEOSGeom_destroy_r(geos, geometry);
}

/* A date this far off means never. */
#define HORIZON (10L * 366 * 86400)

void review_gaps(
		const snapshot_t *snapshot, report_t *report, observer_t *observer)
{
	GEOSContextHandle_t geos = GEOS_init_r();
	time_t now = time(NULL);

	review_kind(snapshot, report, observer,
			&(kind_t){"gaps", MARK_GAP, gaps_find, warn_of_gap});
	for(uint32_t i = 0; geos && i < areas_polygon_count(snapshot); i++) {
		const area_t *area = areas_of_polygon(snapshot, i);
		if(area->effective > now
				|| (area->expires && area->expires < now + HORIZON))
			warn_of_expiry(snapshot, report, geos, i);
	}
	GEOS_finish_r(geos);
}
