/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Our own geometry against GEOS's, on shapes made at random. */
#include <stdlib.h>

#include "check/gaps.h"
#include "check/overlaps.h"
#include "support.h"
#include "tables/cells.h"
#include "tables/sector.h"
#include "tables/validity.h"

static char buffer[1 << 22];

/* On a coarse grid, so that edges often touch and lie along each other. */
static void add_random_ring(text_t *wkt, uint64_t *seed, int size)
{
	int count = 3 + (int)(random_next(seed) % 3),
		x = (int)(random_next(seed) % 12), y = (int)(random_next(seed) % 12),
		first[2];

	for(int i = 0; i < count; i++) {
		int at[2] = {x + (int)(random_next(seed) % (unsigned)size) - size / 2,
				y + (int)(random_next(seed) % (unsigned)size) - size / 2};
		text_printf(wkt, "%s%d %d,", i ? "" : "(", at[0], at[1]);
		if(!i)
			memcpy(first, at, sizeof(at));
	}
	text_printf(wkt, "%d %d)", first[0], first[1]);
}

TEST(test_sweep_calls_nothing_valid_that_geos_does_not)
{
	GEOSContextHandle_t geos = GEOS_init_r();
	GEOSWKTReader *reader = GEOSWKTReader_create_r(geos);
	int plain[3] = {0};
	uint64_t seed = 1;

	for(int round = 0; round < 60000; round++) {
		text_t wkt = TEXT_ON(buffer);
		GEOSGeometry *shape;
		bool is_plain;
		text_put(&wkt, "MULTIPOLYGON((");
		add_random_ring(&wkt, &seed, round % 3 ? 40 : 5);
		text_put(&wkt, round % 3 == 1 ? "," : round % 3 ? "),(" : "");
		if(round % 3)
			add_random_ring(&wkt, &seed, 5);
		text_put(&wkt, "))");
		shape = GEOSWKTReader_read_r(geos, reader, buffer);
		plain[round % 3] += is_plain = validity_is_plain(geos, shape);
		if(is_plain ? GEOSisValid_r(geos, shape) != 1
					: round % 3 == 0 && GEOSisValid_r(geos, shape) == 1)
			ck_abort_msg("%s", buffer);
		GEOSGeom_destroy_r(geos, shape);
	}
	ck_assert(plain[0] > 200 && plain[1] > 200 && plain[2] > 200);
	GEOSWKTReader_destroy_r(geos, reader);
	GEOS_finish_r(geos);
}
END_TEST

/* So many vertices that they are cut into tiles. */
static void add_disc(text_t *json, double lon, double lat, double radius)
{
	text_put(json,
			"{\"properties\":{" PSAP("a") "},\"geometry\":{\"type\":"
										  "\"Polygon\",\"coordinates\":[[");
	for(int i = 0; i <= 700; i++)
		text_printf(json, "%s[%.7f,%.7f]", i ? "," : "",
				lon + radius * cos(i % 700 * M_PI / 350),
				lat + radius * sin(i % 700 * M_PI / 350));
	text_put(json, "]]}}\n");
}

static double total_size(const flaws_t *flaws)
{
	double size = 0;

	for(size_t i = 0; i < flaws->flaws.count; i++)
		size += ((const flaw_t *)flaws->flaws.data)[i].measure.size;
	return size;
}

TEST(test_gaps_and_overlaps_are_whole_across_tiles)
{
	const double radius = 0.06,
				 lens = 2 * radius * radius * acos(0.05 / radius)
						- 0.1 * sqrt(radius * radius - 0.0025),
				 square_degree = METRES_PER_DEGREE * METRES_PER_DEGREE;
	GEOSContextHandle_t geos = GEOS_init_r();
	flaws_t gaps = flaws_new(geos), overlaps = flaws_new(geos);
	text_t json = TEXT_ON(buffer);

	for(int row = 0; row < 6; row++)
		for(int column = 0; column < 6; column++)
			add_disc(&json, 1 + column * 0.1, row * 0.1 - 0.25, radius);
	ck_assert(load_bytes("areas.geojson", text_span(&json)));
	gaps_find(&tables, 0, &gaps);
	overlaps_find(&tables, 0, &overlaps);
	ck_assert(
			gaps.pieces.count > 30 && !gaps.has_failed && !overlaps.is_capped);
	ck_assert_uint_eq(gaps.flaws.count, 25);
	ck_assert_uint_eq(overlaps.flaws.count, 60);
	ck_assert_double_eq_tol(
			total_size(&overlaps) / (60 * lens * square_degree), 1, 0.002);
	ck_assert_double_eq_tol(
			total_size(&gaps)
					/ (25 * (0.01 - M_PI * radius * radius + 2 * lens)
							* square_degree),
			1, 0.002);
	flaws_clear(&gaps);
	flaws_clear(&overlaps);
	GEOS_finish_r(geos);
}
END_TEST

static GEOSGeometry *wedge(GEOSContextHandle_t geos, const sector_t *sector)
{
	GEOSCoordSequence *ring = GEOSCoordSeq_create_r(geos, 203, 2);

	for(unsigned i = 0; i < 203; i++) {
		position_t at = position_moved(sector->mast,
				(sector->azimuth + sector->beam * ((i - 1.0) / 200 - 0.5))
						* RADIANS_PER_DEGREE,
				i % 202 ? sector->range : 0);
		GEOSCoordSeq_setXY_r(geos, ring, i, i % 202 ? at.lon : sector->mast.lon,
				i % 202 ? at.lat : sector->mast.lat);
	}
	return GEOSGeom_createPolygon_r(
			geos, GEOSGeom_createLinearRing_r(geos, ring), NULL, 0);
}

/* What part of the sector each area holds. */
static void measure_shares(
		GEOSContextHandle_t geos, const sector_t *sector, double shares[3])
{
	GEOSGeometry *whole = wedge(geos, sector);

	for(uint32_t i = 0; i < areas_polygon_count(&tables); i++) {
		GEOSGeometry *polygon = overlay_polygon(geos, &tables, i),
					 *common = GEOSIntersection_r(geos, whole, polygon);
		shares[areas_polygon(&tables, i)->area] =
				overlay_measure(geos, common).size
				/ overlay_measure(geos, whole).size;
		GEOSGeom_destroy_r(geos, common);
		GEOSGeom_destroy_r(geos, polygon);
	}
	GEOSGeom_destroy_r(geos, whole);
}

TEST(test_sector_goes_to_the_area_that_holds_most_of_it)
{
	static sector_t sectors[500];
	GEOSContextHandle_t geos = GEOS_init_r();
	text_t cells = TEXT_ON(buffer);
	size_t cursor = 0, moved = 0;
	uint64_t seed = 1;
	cells_row_t row;

	text_put(&cells, "mcc,mnc,cell,lat,lon,azimuth,beam,range (km)\n");
	for(size_t i = 0; i < COUNT_OF(sectors); i++) {
		sector_t *s = &sectors[i];
		*s = (sector_t){{random_between(&seed, 59.9, 60.1),
								random_between(&seed, 9.8, 10.2)},
				random_between(&seed, -180, 360),
				random_between(&seed, 20, 350),
				random_between(&seed, 500, 20000)};
		text_printf(&cells, "1,1,%zu,%.7f,%.7f,%.2f,%.2f,%.3f\n", i,
				s->mast.lat, s->mast.lon, s->azimuth, s->beam, s->range / 1000);
	}
	ck_assert(
			load("psaps.csv", some_psaps, "cells.csv", buffer, "areas.geojson",
					FEATURE(PSAP("a"), BOX(9, 59, 10, 61))
							FEATURE(PSAP("b"), BOX(10, 60, 11, 61))
									FEATURE(PSAP("c"), BOX(10, 59, 11, 60)),
					NULL));
	while(cells_next(&tables, &cursor, &row)) {
		const area_t *area =
				sector_area_of(&tables, TABLE_CELLS, row.target, 0);
		double shares[3] = {0};
		measure_shares(geos, &sectors[row.id.cell], shares);
		ck_assert_double_gt(shares[area->feature - 1] + 0.005,
				fmax(shares[0], fmax(shares[1], shares[2])));
		moved += area != areas_find(&tables, sectors[row.id.cell].mast, 0, 0);
	}
	ck_assert_uint_gt(moved, 40);
	GEOS_finish_r(geos);
}
END_TEST
