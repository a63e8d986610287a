/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <stdlib.h>

#define PSAPS "id,uri,default,bgcf,backup,keys\nz,sip:z@h,sos\n"
#define CELLS "mcc,mnc,area,cell,psap,lat,lon\n"

static const struct
{
	const char *file, *text, *message;
} mistakes[] = {
		{"psaps.csv", PSAPS "a,sip:a@h,,,north\n",
				"psaps.csv:3: backup \"north\" is not an id in this file"},
		{"psaps.csv", "id,uri\na,sip:a@h\n",
				"psaps.csv: no PSAP is the default for sos"},
		{"psaps.csv", "id,name\na,b\n",
				"psaps.csv:1: the header has no column \"uri\""},
		{"psaps.csv", "id,uri,URI\n",
				"psaps.csv:1: column \"URI\" is in the header twice"},
		{"psaps.csv", PSAPS "a,tel:+1206\n",
				"psaps.csv:3: a tel: uri needs a bgcf"},
		{"psaps.csv", PSAPS "a,a@h\n",
				"psaps.csv:3: uri \"a@h\" is not a valid"},
		{"psaps.csv", PSAPS "a,\"sip:a@h\nX: y\"\n",
				"psaps.csv:3: uri \"sip:a@h?X: y\" is not a valid"},
		{"psaps.csv", PSAPS "Z,sip:other@h\n",
				"psaps.csv:3: duplicate id \"z\": line 2"},
		{"psaps.csv", PSAPS "a,sip:a@h,,,,+1209-+1200\n",
				"psaps.csv:3: keys \"+1209-+1200\" is not a rising range"},
		{"psaps.csv", PSAPS "\"a,sip:a@h\nb,sip:b@h\n",
				"psaps.csv:3: unclosed quote"},
		{"psaps.csv", PSAPS "\"a,sip:a@h\n\"b\",sip:b@h\n",
				"psaps.csv:3: unclosed quote"},
		{"numbers.csv", "number\r\n\r\n0\r\n",
				"numbers.csv:3: number \"0\" has one digit: a spreadsheet"},
		{"numbers.csv", "number\rpolice\r",
				"numbers.csv:2: number \"police\" is neither"},
		{"numbers.csv", "number,service\n110,urn:service:counseling\n",
				"numbers.csv:2: service"},
		{"numbers.csv", "number,mnc\n110,1\n",
				"numbers.csv:2: an mnc needs its mcc"},
		{"numbers.csv", "110,police\n", "numbers.csv:1: has no header row"},
		{"numbers.csv", "PK\3\4", "numbers.csv: is a workbook"},
		{"cells.csv", CELLS "232,1,1,1.2E+11,a\n",
				"cells.csv:2: cell \"1.2E+11\" is in scientific notation"},
		{"cells.csv", CELLS "232,1,1,A1B2,a\n",
				"cells.csv:2: cell \"A1B2\" is not a whole number"},
		{"cells.csv", CELLS "232,1,12.000,1,a\n",
				"cells.csv:2: area \"12.000\" is not a whole number"},
		{"cells.csv", CELLS "2320,1,1,1,a\n", "cells.csv:2: mcc 2320 is above"},
		{"cells.csv", CELLS "232,1,1,1,nobody\n",
				"cells.csv:2: psap \"nobody\" is not an id in psaps.csv"},
		{"cells.csv", CELLS "232,1,1,1\n", "cells.csv:2: the row has neither"},
		{"cells.csv", CELLS "232,1,1,1,,-122.3,47.6\n",
				"latitude and longitude are swapped"},
		{"cells.csv", CELLS "232,1,1,1,,48,2,16,4\n",
				"cells.csv:2: the row has more cells than the header"},
		{"access.csv", "id;psap\n1,23457E+11;a\n",
				"access.csv:2: id \"1,23457E+11\" is in scientific notation"},
		{"civic.csv", "pc,psap\n\"98,101\",a\n",
				"civic.csv:2: pc \"98,101\" has a thousands separator"},
		{"civic.csv", "a3,psap\n\xd1\xee\xf4\xe8\xff,a\n",
				"civic.csv:2: is in a code page that is neither"},
		{"phones.csv", "user,callback\ndesk,12065550123\n",
				"phones.csv:2: callback \"12065550123\" is not a global "
				"number"},
		{"phones.csv", "address\n10.0.0/8\n",
				"phones.csv:2: address \"10.0.0/8\" is not"},
		{"phones.csv", "user,uri\ndesk,\"http://h/\nX: y\"\n",
				"phones.csv:2: uri"},
		{"phones.csv", "user,equipment\ndesk,serial 5\n",
				"phones.csv:2: equipment"},
		{"civic.csv", "country,psap\nAustria,a\n",
				"civic.csv:2: country \"Austria\" is not a two-letter code"},
		{"civic.csv", "country,pc,psap\nUS,2134,a\n",
				"civic.csv:2: pc \"2134\" has under five digits"},
		{"civic.csv", "a3,psap\nMünster,a\nK\xf6ln,b\n",
				"civic.csv:3: this line is not UTF-8 but other parts are"},
		{"areas.geojson",
				COLLECTION("\n\n" FEATURE(PSAP("x"), BOX(0, 0, 1, 1))),
				"areas.geojson:3: psap \"x\" is not an id"},
		{"areas.geojson", FEATURE("", BOX(0, 0, 1, 1)),
				"feature 1 has neither a psap nor a ServiceURI"},
		{"areas.geojson", FEATURE(PSAP("a"), BOX(47, -122, 48, -121)),
				"latitude and longitude are swapped"},
		{"areas.geojson",
				FEATURE(PSAP("a"), BOX(550000, 5270000, 560000, 5280000)),
				"look like metres"},
		{"areas.geojson",
				"{\"crs\":{\"properties\":{\"name\":\"EPSG:3857\"}},"
				"\"features\":[]}",
				"is not WGS 84"},
		{"areas.geojson",
				"{\"properties\":{" PSAP(
						"a") "},\"geometry\":{\"type\":\"Point\"}}",
				"geometry \"Point\" is not a Polygon"},
		{"areas.geojson", "{\"features\":[\n{\"a\":\n tru}]}",
				"areas.geojson:3: invalid JSON"},
		{"areas.geojson", "{\"features\":[" FEATURE(PSAP("a"), BOX(0, 0, 1, 1)),
				"the file ends early"},
		{"areas.geojson", "{\"type\":\"Topology\"}",
				"is TopoJSON, not GeoJSON"},
		{"areas.geojson", "{\"type\":\"Point\"}", "is not a GeoJSON Feature"},
		{"areas.geojson", "<?xml version='1.0'?><kml/>", "is KML, not GeoJSON"},
		{"areas.geojson", "{\"features\":[{\"geometry\":{\"rings\":[]}}]}",
				"is Esri JSON, not GeoJSON"},
		{"cells.csv", "\x1f\x8b", "run: ims-emerg-import cells FILE"},
};

TEST_ROWS(test_mistake_is_named_with_file_line_and_cause, mistakes)
{
	ck_assert(!load_bytes(mistakes[_i].file, span_of(mistakes[_i].text)));
	assert_holds(first_error(), mistakes[_i].message);
}
END_TEST

TEST(test_all_errors_are_reported)
{
	ck_assert(!load("numbers.csv", "number\nx\n1\"1\"\n110\ny\n", "civic.csv",
			"a1,psap\nWA,nobody\n", NULL));
	ck_assert_uint_eq(report.count[REPORT_ERROR], 4);
	assert_holds(report.line[REPORT_ERROR][2], "numbers.csv:5: ");
}
END_TEST

TEST(test_swapped_cells_are_caught_where_both_orders_are_valid)
{
	ck_assert(!load("psaps.csv", some_psaps, "areas.geojson",
			FEATURE(PSAP("a"), BOX(16, 48, 17, 49)), "cells.csv",
			CELLS "232,1,1,1,,16.4,48.2\n", NULL));
	assert_holds(first_error(), "cells.csv:2: the cells lie in no area, but "
								"would if latitude and longitude were swapped");
}
END_TEST

static const struct
{
	const char *file, *text, *message;
} doubts[] = {
		{"numbers.csv", "number,servcie\n110,police\n",
				"numbers.csv:1: column \"servcie\" is ignored"},
		{"numbers.csv", "number,service\n110,polcie\n",
				"sos.polcie is not a registered service"},
		{"cells.csv", CELLS "232,1,1,1,a\n232,01,0x1,1,b\n",
				"cells.csv:3: duplicate of line 2, which says otherwise and "
				"wins"},
		{"civic.csv", "a3,psap\nK\xf6ln,a\n", "is read as Windows-1252"},
		{"areas.geojson", FEATURE(PSAP("a"), "[[0,0],[2,2],[2,0],[0,2],[0,0]]"),
				"feature 1 is invalid and was repaired: Self-intersection"},
		{"civic.csv", "Ort,psap\nWien,a\n",
				"civic.csv:2: the row matches every address"},
		{"civic.csv", "a1,Ort,note,psap\nW,Wien,x,a\n",
				"civic.csv:1: \"Ort\": ignored, and so a row is for every "
				"address"},
		{"numbers.csv", "number,Land\n110,DE\n", "\"Land\": ignored"},
		{"cells.csv", "mcc,mnc,area,cell,Zelle,psap\n1,1,1,1,,a\n1,1,2,,7,a\n",
				"\"Zelle\": ignored"},
		{"cells.csv", "mcc,mnc,area,CI,psap\n1,1,1,tbd,a\n",
				"cells.csv:2: CI \"tbd\" is not a whole number"},
		{"cells.csv", "mcc,mnc,area,eNB,psap\n1,1,1,5,a\n",
				"\"eNB\" alone names no cell"},
		{"cells.csv", "mcc,mnc,area,gNB ID,cell,psap\n1,1,1,5,1,a\n",
				"give the whole nci"},
		{"cells.csv",
				"mcc,mnc,area,cell,lat,lon,azimuth,range "
				"(nm)\n1,1,1,1,1,1,9,99\n",
				"the unit of \"range (nm)\" is not known"},
		{"cells.csv",
				"mcc,mnc,area,cell,lat,lon,azimuth,Max "
				"Range\n1,1,1,1,1,1,9,99\n",
				"\"Max Range\" is ignored"},
		{"cells.csv", "mcc,mnc,tac,Site ID,Cell ID,lat,lon\n1,1,1,1001,1,1,1\n",
				"name it enodeb"},
		{"cells.csv", "mcc,mnc,area,cell,lat,lon,azimuth\n1,1,1,1,1,1,omni\n",
				"azimuth \"omni\" is not a decimal"},
		{"cells.csv",
				"mcc,mnc,area,cell,lat,lon,azimuth,range\n1,1,1,1,1,1,90,5\n",
				"range 5 is not from 20"},
		{"cells.csv", "mcc,mnc,area,cell,psap,RAT\n1,1,1,1,a,FDD\n",
				"radio \"FDD\""},
		{"cells.csv", CELLS "1,1,1,1,a,0,0\n", "lat 0, lon 0 is no position"},
		{"civic.csv", "a1,city,City,psap\nW,a,b,a\n",
				"\"City\" is in the header twice"},
		{"civic.csv", "a1,city,psap\nW,a,a\n,as of 2020,\n",
				"civic.csv:3: the row fills none"},
		{"access.csv", "id,psap,code\nline,a,#REF!\n",
				"code is \"#REF!\", a spreadsheet's error value"},
		{"areas.geojson",
				FEATURE(PSAP("a") ",\"Expire\":\"01/02/2030\"",
						BOX(0, 0, 1, 1)),
				"Expire \"01/02/2030\" is ignored"},
		{"areas.geojson",
				FEATURE("\"ServiceURN\":\"urn:emergency:service:"
						"additionalData\"",
						BOX(0, 0, 1, 1)),
				"takes no calls"},
		{"areas.gpkg", "",
				"areas.gpkg: is not read; to use it, run: ims-emerg-import "
				"areas areas.gpkg"},
		{"areas.json", "",
				"areas.json: is not read; the table's name is areas.geojson"},
};

TEST_ROWS(test_doubtful_input_loads_with_a_warning, doubts)
{
	ck_assert_msg(load_bytes(doubts[_i].file, span_of(doubts[_i].text)), "%s",
			first_error());
	assert_holds(first_warning(), doubts[_i].message);
}
END_TEST

TEST(test_flat_snapshot_stands_alone)
{
	void *block;

	ck_assert(load_bytes(
			"areas.geojson", SPAN(FEATURE(PSAP("a"), BOX(0, 0, 1, 1)))));
	ck_assert_ptr_nonnull(block = malloc(snapshot_flat_size(&tables)));
	snapshot_flatten(&tables, block);
	snapshot_clear(&tables);
	tables = *(snapshot_t *)block;
	ck_assert_str_eq(area_at(0.5, 0.5, 0), "a");
	free(block);
}
END_TEST
