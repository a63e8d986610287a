/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <stdlib.h>

#include "tables/areas.h"
#include "tables/geometry.h"

#define A(rings) FEATURE(PSAP("a"), rings)
#define B(rings) FEATURE(PSAP("b"), rings)
#define MULTI(polygons)                                                        \
	"{\"properties\":{" PSAP("a") "},\"geometry\":{\"type\":\"MultiPolygon\"," \
								  "\"coordinates\":[" polygons "]}}"

static const struct
{
	const char *file;
	double lat, lon, reach;
	const char *psap;
} lookups[] = {
		{COLLECTION(A(BOX(0, 0, 9, 9)) "," B(BOX(1, 1, 2, 2))), 1.5, 1.5, 0,
				"b"},
		{COLLECTION(B(BOX(1, 1, 3, 3)) "," A(BOX(0, 1, 2, 3))), 1.5, 1.5, 0,
				"b"},
		{COLLECTION(A(BOX(0, 1, 2, 3)) "," B(BOX(1, 1, 3, 3))), 1.5, 1.5, 0,
				"a"},
		{COLLECTION(A(BOX(0, 0, 9, 9) "," BOX(1, 1, 2, 2))), 1.5, 1.5, 0, ""},
		{COLLECTION(A(BOX(0, 0, 9, 9) "," BOX(1, 1, 2, 2))), 1.5, 1.0005, 100,
				"a"},
		{COLLECTION(A(BOX(0, 0, 1, 1)) "," B(BOX(1.01, 0, 2, 1))), 0.5, 1.006,
				5000, "b"},
		{COLLECTION(A(BOX(0, 60, 1, 61))), 60.5, 1.0015, 100, "a"},
		{COLLECTION(A(BOX(9, 0, 0, 9))), 1, 1, 0, "a"},
		{COLLECTION(A("[[0,0,5],[9,0,5],[9,9,5],[0,0,5]]")), 1, 5, 0, "a"},
		{COLLECTION(A("[[0,0],[9,0],[9,9]]")), 1, 5, 0, "a"},
		{COLLECTION(A("[[0,0],[2,2],[2,0],[0,2],[0,0]]")), 1, 0.2, 0, "a"},
		{COLLECTION(A("[[0,0],[2,2],[2,0],[0,2],[0,0]]")), 1, 1.8, 0, "a"},
		{COLLECTION(MULTI("[" BOX(0, 0, 2, 2) "],[" BOX(1, 1, 3, 3) "]")), 1.5,
				1.5, 0, "a"},
		{COLLECTION(A(BOX(170, 0, -170, 9))), 5, 179, 0, "a"},
		{COLLECTION(A(BOX(170, 0, -170, 9))), 5, -179, 0, "a"},
		{COLLECTION(A(BOX(170, 0, -170, 9))), 5, 0, 0, ""},
		{COLLECTION(A(BOX(170, 0, 190, 9))), 5, -175, 0, "a"},
		{COLLECTION(A(BOX(170, 0, -170, 9) "," BOX(-178, 1, -176, 2))), 1.5,
				-177, 0, ""},
		{COLLECTION(A(BOX(170, 0, 180, 9))), 5, -179.9995, 100, "a"},
		{COLLECTION(A(BOX(-180, -90, 180, 90))), 5, 5, 0, "a"},
		{A(BOX(0, 0, 9, 9)), 1, 1, 0, "a"},
		{"[" A(BOX(0, 0, 9, 9)) "]", 1, 1, 0, "a"},
		{"\x1e" B(BOX(20, 0, 29, 9)) "\n\x1e" A(BOX(0, 0, 9, 9)) "\n", 1, 1, 0,
				"a"},
		{"\xef\xbb\xbf{\"bbox\":[0,0,9,9],\"name\":\"features\",\"features\" : "
		 "[\r\n{\"geometry\":null}," A(
				 BOX(0, 0, 9, 9)) "],\"type\":\"FeatureCollection\"}",
				1, 1, 0, "a"},
		{FEATURE("\"SERVICEURI\":\"sip:b@h\",\"serviceurn\":\"urn:nena:service:"
				 "sos.psap\"",
				 BOX(0, 0, 9, 9)),
				1, 1, 0, "b"},
		{FEATURE("\"ServiceURI\":\"sip:new@h\",\"ServiceURN\":\"urn:emergency:"
				 "service:sos.psap\",\"DsplayName\":\"N\"",
				 BOX(0, 0, 9, 9)),
				1, 1, 0, "sip:new@h"},
};

TEST_ROWS(test_position_finds_its_area, lookups)
{
	ck_assert_msg(load_bytes("areas.geojson", span_of(lookups[_i].file)), "%s",
			first_error());
	ck_assert_str_eq(
			area_at(lookups[_i].lat, lookups[_i].lon, lookups[_i].reach),
			lookups[_i].psap);
}
END_TEST

/* GEOS reads the same features by itself, and is the judge. */
typedef struct
{
	GEOSContextHandle_t geos;
	size_t count;
	GEOSGeometry *shape[4000];
	const GEOSPreparedGeometry *prepared[4000];
} oracle_t;

static oracle_t oracle;

/* Gives each feature a PSAP of its own, whose id is "sip:" and its index. */
static void load_both(json_t *collection)
{
	GEOSContextHandle_t geos = oracle.geos = GEOS_init_r();
	GEOSGeoJSONReader *reader = GEOSGeoJSONReader_create_r(geos);
	GEOSMakeValidParams *repair = GEOSMakeValidParams_create_r(geos);
	json_t *feature;
	char *text;

	GEOSMakeValidParams_setMethod_r(geos, repair, GEOS_MAKE_VALID_STRUCTURE);
	json_array_foreach(
			json_object_get(collection, "features"), oracle.count, feature) {
		GEOSGeometry *read = GEOSGeoJSONReader_readGeometry_r(geos, reader,
				text = json_dumps(json_object_get(feature, "geometry"), 0));
		ck_assert_ptr_nonnull(read);
		oracle.shape[oracle.count] =
				GEOSMakeValidWithParams_r(geos, read, repair);
		oracle.prepared[oracle.count] =
				GEOSPrepare_r(geos, oracle.shape[oracle.count]);
		json_object_set_new(feature, "properties",
				json_pack("{s:o}", "ServiceURI",
						json_sprintf("sip:%zu", oracle.count)));
		GEOSGeom_destroy_r(geos, read);
		free(text);
	}
	ck_assert_msg(load_bytes("areas.geojson",
						  span_of(text = json_dumps(collection, 0))),
			"%s", first_error());
	free(text);
	json_decref(collection);
	GEOSMakeValidParams_destroy_r(geos, repair);
	GEOSGeoJSONReader_destroy_r(geos, reader);
}

/* True if the position is in some area. */
static bool check_against_geos(double lat, double lon)
{
	GEOSGeometry *point = GEOSGeom_createPointFromXY_r(oracle.geos, lon, lat);
	const char *ours = area_at(lat, lon, 0);
	double smallest = INFINITY, size;
	char theirs[32] = "";

	for(size_t i = 0; i < oracle.count; i++) {
		if(GEOSPreparedContains_r(oracle.geos, oracle.prepared[i], point) == 1
				&& GEOSArea_r(oracle.geos, oracle.shape[i], &size)
				&& size < smallest) {
			text_t text = TEXT_ON(theirs);
			text_printf(&text, "sip:%zu", i);
			smallest = size;
		}
	}
	GEOSGeom_destroy_r(oracle.geos, point);
	ck_assert_msg(strcmp(ours, theirs) == 0,
			"at %.7f %.7f we say \"%s\", GEOS \"%s\"", lat, lon, ours, theirs);
	return ours[0];
}

TEST_SHARED(test_random_points_over_all_counties_agree_with_geos)
{
	span_t text = read_shared("data/us-counties.geojson");
	uint64_t seed = 911;
	int inside = 0;

	load_both(json_loadb(text.s, text.len, 0, NULL));
	ck_assert_uint_eq(oracle.count, 3231);
	ck_assert_uint_eq(tables.rows[TABLE_AREAS], 3230);
	/* Each point falls in the bounds of a random polygon, so that small
	 * counties and islands get their share. */
	for(int i = 0; i < 1000; i++) {
		const box_t *box = &SNAPSHOT_ITEMS(&tables, SECTION_POLYGONS,
				polygon_t)[random_next(&seed)
						   % tables.section[SECTION_POLYGONS].count]
									.box;
		double lat = random_between(&seed, box->south, box->north),
			   lon = random_between(&seed, box->west, box->east);
		inside += check_against_geos(lat / POINT_UNITS, lon / POINT_UNITS);
	}
	ck_assert_int_gt(inside, 800);
}
END_TEST

static json_t *jagged_ring(
		uint64_t *seed, position_t centre, double radius, int vertices)
{
	json_t *ring = json_array();

	for(int i = 0; i < vertices; i++) {
		double angle = 2 * M_PI * i / vertices,
			   reach = radius * random_between(seed, 0.7, 1);
		json_array_append_new(
				ring, json_pack("[ff]", centre.lon + reach * cos(angle),
							  centre.lat + reach * sin(angle)));
	}
	json_array_append(ring, json_array_get(ring, 0));
	return ring;
}

/* On each side of the sizes at which a ring's tree gains a level. */
static const int ring_sizes[] = {5, 15, 16, 17, 127, 128, 129, 1024, 1025};

TEST_ROWS(test_index_agrees_with_geos_on_jagged_overlapping_areas, ring_sizes)
{
	json_t *features = json_array();
	uint64_t seed = (uint64_t)_i + 1;
	int inside = 0;

	for(int i = 0; i < 12; i++) {
		position_t centre = {
				random_between(&seed, -1, 1), random_between(&seed, -1, 1)};
		double radius = 0.05 * pow(1.3, i);
		json_t *shell = jagged_ring(&seed, centre, radius, ring_sizes[_i]);
		json_array_append_new(
				features, json_pack("{s:{s:s,s:[oo]}}", "geometry", "type",
								  "Polygon", "coordinates", shell,
								  jagged_ring(&seed, centre, radius / 3,
										  ring_sizes[_i])));
	}
	load_both(json_pack("{s:o}", "features", features));
	for(int i = 0; i < 2000; i++) {
		double lat = random_between(&seed, -1, 1);
		inside += check_against_geos(lat, random_between(&seed, -1, 1));
	}
	ck_assert_int_gt(inside, 200);
}
END_TEST
