/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <iconv.h>

#include "tables/cells.h"
#include "tables/civic.h"
#include "tables/numbers.h"

#define HEADER "radio,mcc,mnc,area,cell,lat,lon\n"
#define ROW "LTE,232,01,4660,1234567,48.25,-16.5\n"

/* Each is the same one cell. */
static const struct
{
	const char *text, *encoding;
} cell_files[] = {
		{HEADER ROW, "UTF-8"},
		{"\xef\xbb\xbf" HEADER ROW, "UTF-8"},
		{HEADER ROW, "UTF-16"},
		{HEADER ROW, "UTF-16LE"},
		{HEADER ROW, "UTF-16BE"},
		{HEADER ROW, "UTF-32"},
		{"Zellen, Stand März\n\n" HEADER ROW, "WINDOWS-1252"},
		{"radio;mcc;mnc;area;cell;lat;lon\r\nLTE;232;1;4660;1234567;48,25;-16,"
		 "5\r\n;;;;;;\r\n",
				"UTF-8"},
		{"radio\tmcc\tmnc\tarea\tcell\tpsap\tlat\tlon\rlte\t232\t1\t0x1234\t0X1"
		 "2D687\t\t48.25\t-16.5",
				"UTF-16"},
		{"sep=|\nradio|mcc|mnc|area|cell|lat|lon\nLTE|232|1|4660|1234567|48.25|"
		 "-16.5\n",
				"UTF-8"},
		{" LON , Note,\"Lat\",CELL,Area, MNC ,mcc,Radio,\n\n −16.5 ,\"a, "
		 "\"\"b\"\"\nc\",\"48,25\",\"1,234,567\",4660.0,\xc2\xa0"
		 "1,232, LTE ,\n",
				"UTF-8"},
		{HEADER HEADER "# a remark, \"\n" ROW "\x1a", "UTF-8"},
		{"radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,"
		 "created,updated,averageSignal\nLTE,232,1,4660,1234567,-1,-16.5,48.25,"
		 "1000,3,1,1459692000,1459692000,0\n",
				"UTF-8"},
		{"CDMA,310,4139,5,1,,1,1,1,1,1,1,1,0\nLTE,232,1,4660,1234567,,-16.5,48."
		 "25,1000,3,1,1459692000,1459692000,0\n",
				"UTF-8"},
};

static span_t encoded(const char *text, const char *encoding)
{
	static char buffer[4096];
	iconv_t converter = iconv_open(encoding, "UTF-8");
	size_t in_left = strlen(text), out_left = sizeof(buffer);
	char *in = (char *)text, *out = buffer;

	ck_assert(iconv(converter, &in, &in_left, &out, &out_left) == 0
			  && iconv_close(converter) == 0);
	return (span_t){buffer, (size_t)(out - buffer)};
}

TEST_ROWS(test_table_reads_the_same_however_it_was_saved, cell_files)
{
	const target_t *row;

	ck_assert_msg(load_bytes("cells.csv", encoded(cell_files[_i].text,
												  cell_files[_i].encoding)),
			"%s", first_error());
	row = cells_find(&tables,
			&(cell_id_t){RADIO_LTE, 232, 1, 2, 4660, 1234567, false},
			CELLS_CELL, 0);
	ck_assert(row && row->position.y == 482500000
			  && row->position.x == -165000000
			  && tables.rows[TABLE_CELLS] == 1);
}
END_TEST

static const struct
{
	const char *in_table, *encoding, *from_phone;
	bool same;
} names[] = {
		{"Schärding", "WINDOWS-1252", "SCHA\xcc\x88RDING", true},
		{"STRASSE  der  Œuvre", "UTF-16", "Straße der œuvre", true},
		{"L’Haÿ", "WINDOWS-1252", "l'haŸ", true},
		{"İZMİR", "UTF-8", "Izmir", true},
		{"ΑΘΉΝΑΣ", "UTF-8", "αθήνας", true},
		{"Münster", "UTF-8", "Munster", false},
};

TEST_ROWS(test_civic_names_match_in_any_case_and_unicode_form, names)
{
	char buffer[128];
	text_t text = TEXT_ON(buffer);
	civic_t address = {0};
	civic_key_t key;

	text_printf(&text, "a3,psap\n%s,A\n", names[_i].in_table);
	ck_assert(load_bytes("civic.csv", encoded(buffer, names[_i].encoding)));
	span_copy(span_of(names[_i].from_phone), address.field[CIVIC_A3],
			CIVIC_TEXT_MAX);
	civic_make_key(&address, &key);
	ck_assert_int_eq(
			civic_find(&tables, &key, true, 0) != NULL, names[_i].same);
}
END_TEST

static const struct
{
	const char *cell, *number;
} numbers[] = {{"'000", "000"}, {"\"=\"\"000\"\"\"", "000"}, {"110.0", "110"},
		{"1 1 0", "110"}, {"tel:1-1-0", "110"}, {"#7119", "#7119"}};

TEST_ROWS(test_number_survives_a_spreadsheet, numbers)
{
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	text_printf(&text, "Number\n%s\n", numbers[_i].cell);
	ck_assert_msg(
			load_bytes("numbers.csv", text_span(&text)), "%s", first_error());
	ck_assert(numbers_any(&tables, span_of(numbers[_i].number))
			  && tables.rows[TABLE_NUMBERS] == 1);
}
END_TEST

TEST(test_cell_is_read_up_to_its_limit_and_no_further)
{
	char buffer[1200];

	for(int extra = 0; extra <= 1; extra++) {
		text_t text = TEXT_ON(buffer);
		text_printf(&text, "id,uri,default,name\nz,sip:z,sos,%0*d\n",
				999 + extra, 0);
		ck_assert_int_eq(load("psaps.csv", buffer, NULL), !extra);
	}
	assert_holds(first_error(), "psaps.csv:2: a cell is longer than the limit");
}
END_TEST
