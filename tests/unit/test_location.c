/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <stdlib.h>

#include "body/gml.h"
#include "body/pidf.h"
#include "rules/location_part.h"

#define POINT(pos) "<Point><pos>" pos "</pos></Point>"
#define RING(list)                                                             \
	"<Polygon><exterior><LinearRing><posList>" list                            \
	"</posList></LinearRing></exterior></Polygon>"
#define DOC(inner) "<presence>" inner "</presence>"

static const struct
{
	const char *xml;
	shape_kind_t kind;
	double lat, lon, radius;
} shapes[] = {
		{DOC(POINT("48.2 16.4")), SHAPE_POINT, 48.2, 16.4, 0},
		{POINT("48.2,16.4"), SHAPE_POINT, 48.2, 16.4, 0},
		{POINT("\n 48.2,\t16.4 170 "), SHAPE_POINT, 48.2, 16.4, 0},
		{POINT("48,2 16,4"), SHAPE_POINT, 48.2, 16.4, 0},
		{POINT("4.82e1 +16.4"), SHAPE_POINT, 48.2, 16.4, 0},
		{"\r\n\xef\xbb\xbf<?xml version='1.0'?>" POINT("1 2") "\r\n",
				SHAPE_POINT, 1, 2, 0},
		{"<?xml version='1.0' encoding='utf-16'?>" POINT("1 2"), SHAPE_POINT, 1,
				2, 0},
		{DOC("<n>Sch\xe4rding</n>" POINT("1 2")), SHAPE_POINT, 1, 2, 0},
		{"<x:Point><y:pos>1 2</y:pos></x:Point>", SHAPE_POINT, 1, 2, 0},
		{"<Point><coordinates>0:30:00S 122:25:12W</coordinates></Point>",
				SHAPE_POINT, -0.5, -122.42, 0},
		{"<Circle><pos>1 2</pos></Circle>", SHAPE_CIRCLE, 1, 2, 0},
		{"<Sphere><pos>1 2 3</pos><radius> 40 </radius></Sphere>", SHAPE_SPHERE,
				1, 2, 40},
		{"<Ellipse><pos>1 "
		 "2</pos><semiMajorAxis>90</semiMajorAxis><semiMinorAxis>9</"
		 "semiMinorAxis></Ellipse>",
				SHAPE_ELLIPSE, 1, 2, 90},
		{"<ArcBand><pos>0 "
		 "1</pos><innerRadius>10119.5</innerRadius><outerRadius>12119.5</"
		 "outerRadius><startAngle>90</startAngle><openingAngle>0</"
		 "openingAngle></ArcBand>",
				SHAPE_ARCBAND, 0, 1.1, 1000},
		{"<ArcBand><pos>0 "
		 "1</pos><innerRadius>11119.5</innerRadius><outerRadius>11119.5</"
		 "outerRadius><startAngle "
		 "uom='urn:ogc:def:uom:EPSG::9101'>1.5707963</startAngle><openingAngle "
		 "uom='urn:ogc:def:uom:EPSG::9101'>3.1415926</openingAngle></ArcBand>",
				SHAPE_ARCBAND, -0.1, 1, 15725},
		{RING("0 0 <!-- c --> 0 .02 .02 .02 .02 0 0 0"), SHAPE_POLYGON, 0.01,
				0.01, 1573},
		{RING("0 0 9 0 .01 9 0 .02 9 .02 .02 9 .02 0 9 0 0 9"), SHAPE_POLYGON,
				0.01, 0.01, 1573},
		{RING("0 179.99 0 -179.97 .02 -179.97 .02 179.99 0 179.99"),
				SHAPE_POLYGON, 0.01, -179.99, 2486},
		{"<Prism><base>" RING(
				 "0 0 9 0 .02 9 .02 .02 9 .02 0 9 0 0 9") "</base></Prism>",
				SHAPE_PRISM, 0.01, 0.01, 1573},
		{DOC("<person>" POINT("3 3") "</person><tuple>" POINT(
				 "2 2") "</tuple><device>" POINT("1 1") "</device>"),
				SHAPE_POINT, 1, 1, 0},
		{DOC("<person>" POINT("3 3") "</person><tuple>" POINT(
				 "2 2") "</tuple><device>" POINT("") "</device>"),
				SHAPE_POINT, 2, 2, 0},
};

TEST_ROWS(test_shape_gives_centre_and_radius, shapes)
{
	location_t location = {0};
	const char *cause = NULL;

	pidf_parse(span_of(shapes[_i].xml), &location, &cause);
	ck_assert_pstr_eq(cause, NULL);
	ck_assert_int_eq(location.shape.kind, shapes[_i].kind);
	ck_assert_double_eq_tol(location.shape.centre.lat, shapes[_i].lat, 1e-6);
	ck_assert_double_eq_tol(location.shape.centre.lon, shapes[_i].lon, 1e-6);
	ck_assert_double_eq_tol(location.shape.radius, shapes[_i].radius, 1);
}
END_TEST

static const struct
{
	const char *xml, *cause;
} unusable[] = {
		{"", "well-formed"},
		{"<presence>", "well-formed"},
		{DOC(""), "neither"},
		{DOC("<civicAddress/>"), "neither"},
		{POINT(""), "malformed"},
		{POINT("1"), "malformed"},
		{POINT("nan nan"), "malformed"},
		{POINT("1e999 0"), "malformed"},
		{POINT("1 2 3 4.0"), "malformed"},
		{POINT("91 0"), "out of range"},
		{POINT("0 -181"), "out of range"},
		{RING("0 0 1 1"), "malformed"},
		{"<!DOCTYPE p [<!ENTITY e '1 2'>]>" POINT("&e;"), "DTD"},
		{"<!DOCTYPE p SYSTEM 'missing.dtd'>" POINT("1 2"), "DTD"},
};

TEST_ROWS(test_unusable_location_names_its_cause, unusable)
{
	location_t location = {0};
	const char *cause = "";

	pidf_parse(span_of(unusable[_i].xml), &location, &cause);
	ck_assert(!location_is_known(&location));
	assert_holds(cause, unusable[_i].cause);
}
END_TEST

#define WITH_ATTRIBUTES(text) "<presence " text ">" POINT("1 2") "</presence>"

/* XML 1.0 3.1: no attribute may stand twice in one tag. */
static const struct
{
	const char *xml;
	bool is_well_formed;
} namespaces[] = {
		{WITH_ATTRIBUTES("xmlns='urn:a' xmlns='urn:a'"), false},
		{WITH_ATTRIBUTES("xmlns='urn:a' xmlns='urn:b'"), false},
		{WITH_ATTRIBUTES("xmlns:p='urn:a' id='1' xmlns:p='urn:a'"), false},
		{WITH_ATTRIBUTES("xmlns='urn:a' xmlns:p='urn:a'"), true},
		{"<a xmlns='urn:a'>" WITH_ATTRIBUTES("xmlns='urn:a'") "</a>", true},
};

TEST_ROWS(test_xmlns_repeated_in_one_tag_is_not_well_formed, namespaces)
{
	span_t xml = span_of(namespaces[_i].xml);
	bool is_well_formed = namespaces[_i].is_well_formed;
	location_t location = {0};
	const char *cause = "", *cause_of_tree = "";
	xmlDoc *tree = xml_read(xml, XML_MAX_BODY, &cause_of_tree);

	ck_assert_int_eq(tree != NULL, is_well_formed);
	xmlFreeDoc(tree);
	pidf_parse(xml, &location, &cause);
	ck_assert_int_eq(location_is_known(&location), is_well_formed);
	ck_assert_str_eq(cause, cause_of_tree);
}
END_TEST

static const struct
{
	const char *head, *open, *close, *tail;
	int allowed;
	const char *cause;
} limits[] = {
		{"", "<a>", "</a>", "", XML_MAX_DEPTH - 2, "nested too deeply"},
		{"<a>", " ", "", "</a>",
				XML_MAX_BODY - sizeof("<a></a>" POINT("1 2")) + 1, "too large"},
};

TEST_ROWS(test_xml_is_read_up_to_its_limit_and_no_further, limits)
{
	static char buffer[2 * XML_MAX_BODY];

	for(int extra = 0; extra <= 1; extra++) {
		text_t text = TEXT_ON(buffer);
		location_t location = {0};
		const char *cause = "";
		text_put(&text, limits[_i].head);
		for(int i = 0; i < limits[_i].allowed + extra; i++)
			text_put(&text, limits[_i].open);
		text_put(&text, POINT("1 2"));
		for(int i = 0; i < limits[_i].allowed + extra; i++)
			text_put(&text, limits[_i].close);
		text_put(&text, limits[_i].tail);
		pidf_parse(text_span(&text), &location, &cause);
		ck_assert_int_eq(location_is_known(&location), !extra);
		assert_holds(cause, extra ? limits[_i].cause : "");
	}
}
END_TEST

TEST(test_polygon_past_the_vertex_limit_is_no_location)
{
	static char buffer[XML_MAX_BODY];

	for(int extra = 0; extra <= 1; extra++) {
		text_t text = TEXT_ON(buffer);
		location_t location = {0};
		const char *cause = "";
		text_put(&text, "<Polygon><posList>");
		for(int i = 0; i < GML_MAX_VERTICES + extra; i++)
			text_printf(&text, "%.4f %.4f ", sin(i / 200.0), cos(i / 200.0));
		text_put(&text, "</posList></Polygon>");
		pidf_parse(text_span(&text), &location, &cause);
		ck_assert_int_eq(location_is_known(&location), !extra);
		assert_holds(cause, extra ? "too many vertices" : "");
	}
}
END_TEST

TEST(test_one_stray_byte_does_not_garble_the_rest)
{
	location_t location = {0};
	const char *cause;

	pidf_parse(SPAN("<civicAddress><A1>\xff</A1><A3>Schärding</A3></"
					"civicAddress>"),
			&location, &cause);
	ck_assert_str_eq(location.civic.field[CIVIC_A3], "Schärding");
}
END_TEST

static void check_corpus_row(span_t row)
{
	span_t file = span_cut(&row, "\t"), shape = span_cut(&row, "\t"),
		   lat = span_cut(&row, "\t"), lon = span_cut(&row, "\t");
	span_t country = span_cut(&row, "\t"), a1 = span_cut(&row, "\t");
	location_t location = {0};
	const shape_t *found = &location.shape;
	const char *cause;
	position_t first;
	char path[256];
	text_t text = TEXT_ON(path);

	text_printf(&text, "corpus/pidf/%.*s", SPAN_FMT(file));
	pidf_parse(read_shared(path), &location, &cause);
	assert_span(shape, found->kind			? shape_names[found->kind]
					   : location.has_civic ? "civic"
											: "none");
	assert_span(country, location.civic.field[CIVIC_COUNTRY][0]
								 ? location.civic.field[CIVIC_COUNTRY]
								 : "-");
	assert_span(a1, location.civic.field[CIVIC_A1][0]
							? location.civic.field[CIVIC_A1]
							: "-");
	if(!found->kind)
		return;
	ck_assert(
			span_to_double(lat, &first.lat) && span_to_double(lon, &first.lon));
	double metres = hypot(first.lat - found->centre.lat,
							(first.lon - found->centre.lon)
									* cos(first.lat * RADIANS_PER_DEGREE))
					* METRES_PER_DEGREE;
	/* The corpus gives the first position: a vertex, or the mast of a band from
	 * 3594 to 4148 m. */
	if(found->kind == SHAPE_ARCBAND)
		ck_assert_double_eq_tol(metres, 3871, 5);
	else if(found->kind == SHAPE_POLYGON || found->kind == SHAPE_PRISM)
		ck_assert(metres > 1000 && metres < found->radius + 20);
	else
		ck_assert_msg(metres < 0.1, "%s is %f m off", path, metres);
}

TEST_SHARED(test_corpus_documents_give_their_expected_values)
{
	span_t table = read_shared("corpus/pidf/expected.tsv"), row;
	char *copy = strndup(table.s, table.len);
	int rows = 0;

	table = span_of(copy);
	for(span_cut(&table, "\n"); span_next_word(&table, "\n", &row); rows++)
		check_corpus_row(row);
	free(copy);
	ck_assert_int_eq(rows, 37);
}
END_TEST

#define PIDF_PART(boundary, id, pos)                                           \
	"--" boundary "\r\nContent-Type: application/pidf+xml\r\nContent-ID: " id  \
	"\r\n\r\n" POINT(pos) "\r\n"
#define SDP_PART(boundary)                                                     \
	"--" boundary "\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n"
#define MIXED "multipart/mixed;boundary=b"
#define TWO                                                                    \
	PIDF_PART("b", "<x@h>", "9 9") PIDF_PART("b", "<a@h>", "1 2") "--b--"
#define BODY(text)                                                             \
	{                                                                          \
		text, sizeof(text) - 1                                                 \
	}

static const struct
{
	const char *geolocation, *type;
	span_t body;
} bodies[] = {
		{"<cid:a@h>", MIXED, BODY(TWO)},
		{"<https://lis.example.org/1>, <cid:a@h>;inserted-by=\"x,y\";loc-src=h",
				MIXED, BODY(TWO)},
		{"<sip:a@h>", MIXED, BODY(TWO)},
		{"<CID:a%40h>", MIXED, BODY(TWO)},
		{"cid:a@h", MIXED,
				BODY(PIDF_PART("b", "<x@h>", "9 9")
								PIDF_PART("b", "a@h", "1 2") "--b--")},
		{"<cid:other@h>", MIXED,
				BODY(SDP_PART("b") PIDF_PART("b", "<a@h>", "1 2") "--b--")},
		{"<cid:x@h>", MIXED,
				BODY(PIDF_PART("b", "<x@h>", "")
								PIDF_PART("b", "<a@h>", "1 2") "--b--")},
		{"", MIXED, BODY(PIDF_PART("b", "<a@h>", "1 2") SDP_PART("b") "--b--")},
		{"", "Application/PIDF+XML; charset=utf-8", BODY(POINT("1 2"))},
		{"", "multipart/mixed; boundary=\"--=_a;b\"",
				BODY("preamble\r\n" PIDF_PART(
						"--=_a;b", "a", "1 2") "----=_a;b--\r\n")},
		{"", "multipart/mixed;boundary=a=b",
				BODY(PIDF_PART("a=b", "a", "1 2"))},
		{"", MIXED,
				BODY("--b\r\n\r\n--b\r\n--b\r\nContent-Type:multipart/"
					 "related;\r\n boundary=b1\r\n\r\n" PIDF_PART(
							 "b1", "a", "1 2") "--b1--\r\n--b--")},
		{"", MIXED,
				BODY("--b\r\nContent-Type: "
					 "application/"
					 "EmergencyCallData.eCall.MSD\r\n\r\n\0\r--"
					 "b\xff\r\n" PIDF_PART("b", "a", "1 2") "--b--")},
		{"<cid:a>", MIXED,
				BODY("--b \ncontent-id:<a>\ncontent-type:text/xml\n\n" POINT(
						"1 2") "\n--b--\n")},
};

TEST_ROWS(test_location_is_found_in_the_body, bodies)
{
	location_t location;
	const char *cause;
	parts_t parts;

	multipart_parse(
			span_of(bodies[_i].type), SPAN_NONE, bodies[_i].body, &parts);
	location_part_read(
			span_of(bodies[_i].geolocation), &parts, &location, &cause);
	ck_assert(location.shape.kind == SHAPE_POINT
			  && location.shape.centre.lat == 1 && !cause);
}
END_TEST

TEST(test_part_past_the_limit_is_no_location)
{
	char buffer[8192];

	for(int extra = 0; extra <= 1; extra++) {
		text_t text = TEXT_ON(buffer);
		location_t location;
		const char *cause;
		parts_t parts;
		for(int i = 1; i < MULTIPART_MAX_PARTS + extra; i++)
			text_put(&text, SDP_PART("b"));
		text_put(&text, PIDF_PART("b", "a", "1 2") "--b--");
		multipart_parse(SPAN(MIXED), SPAN_NONE, text_span(&text), &parts);
		location_part_read(SPAN_NONE, &parts, &location, &cause);
		ck_assert_int_eq(location_is_known(&location), !extra);
		ck_assert(!extra || strstr(cause, "too many parts"));
	}
}
END_TEST
