/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "check/compare.h"
#include "check/review.h"

#define AREA(id, w, s, e, n) FEATURE(PSAP(id), BOX(w, s, e, n))
#define PSAPS "id,uri,default,backup\nz,sip:z,sos\na,sip:a\nb,sip:b\n"
#define SIDE_BY_SIDE AREA("a", 0, 0, 1, 1) AREA("b", 1, 0, 2, 1)

static const struct
{
	const char *psaps, *areas, *cells, *warning;
} reviews[] = {
		{PSAPS, SIDE_BY_SIDE, "1,1,1,1,,0.5,0.5", ""},
		{PSAPS, AREA("a", 0, 0, 1, 1) "\n" AREA("b", 0.5, 0, 2, 1), "",
				"areas.geojson:2: feature 2 overlaps feature 1 by 6181"},
		{PSAPS "c,sip:c,,d\nd,sip:d\n", SIDE_BY_SIDE, "1,1,1,1,d",
				"psaps.csv:5: PSAP \"c\" is unused"},
		{PSAPS "c,sip:c,,d\nd,sip:d,,e\ne,sip:e,,d\n", SIDE_BY_SIDE,
				"1,1,1,1,c", "psaps.csv:6: backup loop: d > e > d"},
		{PSAPS, SIDE_BY_SIDE, "1,1,1,1,,0.5,0.5\n1,1,1,2,,5,5\n1,1,1,3,,6,6",
				"cells.csv:3: this cell lies in no area and names no psap; 2 "
				"in all"},
};

static void load_all(const char *psaps, const char *areas, const char *cells)
{
	char buffer[256];
	text_t text = TEXT_ON(buffer);

	text_printf(&text, "mcc,mnc,area,cell,psap,lat,lon\n%s", cells);
	ck_assert_msg(load("psaps.csv", psaps, "areas.geojson", areas, "cells.csv",
						  buffer, NULL),
			"%s", first_error());
}

TEST_ROWS(test_review_finds_the_one_doubt, reviews)
{
	load_all(reviews[_i].psaps, reviews[_i].areas, reviews[_i].cells);
	review_tables(&tables, &report, NULL);
	assert_holds(first_warning(), reviews[_i].warning);
	ck_assert_uint_eq(
			report.count[REPORT_WARNING], reviews[_i].warning[0] != '\0');
}
END_TEST

#define CELLS "1,1,1,1,,0.5,0.95\n1,1,1,2,,0.5,1.5\n"

static const struct
{
	const char *areas, *cells;
	size_t changed_cells, changed_areas;
	const char *change;
} changes[] = {
		{AREA("b", 1, 0, 2, 1) AREA("A", 0, 0, 1, 1), CELLS "1,1,1,3,z", 0, 0,
				""},
		{AREA("a", 0, 0, 0.9, 1) AREA("b", 0.9, 0, 2, 1), CELLS, 1, 1,
				"feature 2: calls around lat 0.50000, lon 0.95000 go to b, not "
				"a"},
		{AREA("a", 0, 0, 1, 1), CELLS, 1, 1,
				"live areas.geojson:1: feature 2: calls around lat 0.50000, "
				"lon 1.50000 go to z, not b"},
		{AREA("a", 0, 0, 1, 1) AREA("b", 1, 0, 3, 1), CELLS, 0, 1,
				"lon 2.50000 go to b, not z"},
		{SIDE_BY_SIDE AREA("b", 0.4, 0.4, 0.6, 0.6), CELLS, 0, 1,
				"feature 3: calls around lat 0.50000, lon 0.50000 go to b, not "
				"a"},
		{SIDE_BY_SIDE, "1,1,1,1,b\n1,1,1,9,a", 3, 0, ""},
};

TEST_ROWS(test_comparison_says_what_would_change_psap, changes)
{
	snapshot_t live;
	changes_t found;

	load_all(PSAPS, SIDE_BY_SIDE, CELLS);
	live = tables;
	memset(&tables, 0, sizeof(tables));
	load_all(PSAPS, changes[_i].areas, changes[_i].cells);
	found = compare_tables(&live, &tables, &report, NULL);
	snapshot_clear(&live);
	ck_assert_uint_eq(found.cells, changes[_i].changed_cells);
	ck_assert_uint_eq(found.areas, changes[_i].changed_areas);
	assert_holds(report.line[REPORT_CHANGE][0], changes[_i].change);
}
END_TEST
