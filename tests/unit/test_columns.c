/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"
#include "tables/cells.h"
#include "tables/psaps.h"

#define EXPORT(names, values) "mcc,mnc,psap," names "\n1,1,a," values "\n"

static const struct
{
	const char *text;
	radio_t radio;
	uint32_t area;
	uint64_t cell;
} exports[] = {
		{EXPORT("TAC,ECellID", "7,4711"), RADIO_LTE, 7, 4711},
		{EXPORT("TAC,eNB,Local Cell ID", "7,1000,2"), RADIO_LTE, 7, 256002},
		{EXPORT("TAC,eNB,Cell ID", "7,1000,256002"), RADIO_LTE, 7, 256002},
		{EXPORT("TAC,Cell,ECI", "7,SEA001_1,256002"), RADIO_LTE, 7, 256002},
		{EXPORT("radio,lac,tac,cell,eci", "GSM,8,7,5,n/a"), RADIO_GSM, 8, 5},
		{EXPORT("radio,lac,tac,cell", "LTE,8,7,5"), RADIO_LTE, 7, 5},
		{EXPORT("lac,tac,cell", "8,7,5"), RADIO_GSM, 8, 5},
		{EXPORT("tac,eci,nci", "7,5,6"), RADIO_NR, 7, 6},
		{EXPORT("Technology,LAC,RNC ID,CI", "3G,8,2,5"), RADIO_UMTS, 8, 131077},
		{EXPORT("radio,tac,gNB ID,gNB ID length,Cell ID", "NR,7,3,24,1"),
				RADIO_NR, 7, 12289},
		{EXPORT("TAC_hex,NCI [Hex]", "'1e5,0x1E5"), RADIO_NR, 485, 485},
		{EXPORT("tac,ECI (hex),ECI", "7,10,16"), RADIO_LTE, 7, 16},
};

TEST_ROWS(test_cell_is_read_from_the_columns_of_an_export, exports)
{
	cell_id_t id = {exports[_i].radio, 1, 1, 2, exports[_i].area,
			exports[_i].cell, false};

	ck_assert_msg(load_bytes("cells.csv", span_of(exports[_i].text)), "%s",
			first_error());
	ck_assert_str_eq(first_warning(), "");
	ck_assert_ptr_nonnull(cells_find(&tables, &id, CELLS_CELL, 0));
	ck_assert_ptr_null(cells_find(&tables, &id, CELLS_AREA, 0));
}
END_TEST

TEST(test_fifty_title_lines_are_passed_over)
{
	char buffer[1024];
	text_t text = TEXT_ON(buffer);

	for(int i = 0; i < 50; i++)
		text_put(&text, "State,City\n");
	text_put(&text, "a1,psap\nWA,a\n");
	ck_assert_msg(
			load_bytes("civic.csv", text_span(&text)), "%s", first_error());
	ck_assert_uint_eq(tables.rows[TABLE_CIVIC], 1);
}
END_TEST

static const char *chosen(const char *service, const location_t *location)
{
	choice_t choice;
	urn_t urn;

	ck_assert(urn_parse_name(span_of(service), &urn));
	return choose_psaps(&tables,
				   &(question_t){&urn, location,
						   &(access_t){.cell_rank = PANI_NONE}, 5000,
						   .added_count = 0},
				   &choice)
				   ? psaps_id(&tables, choice.psap[0])
				   : "";
}

TEST(test_postal_code_beside_a_citys_name_still_matches_alone)
{
	location_t location = {.has_civic = true, .civic.field[CIVIC_PC] = "98101"};

	ck_assert(load_bytes("civic.csv",
			SPAN("zip,city,psap\n98101,Seattle,a\n98101,Other,b\n")));
	ck_assert_str_eq(chosen("", &location), "a");
	span_copy(SPAN("Other"), location.civic.field[CIVIC_A3], CIVIC_TEXT_MAX);
	ck_assert_str_eq(chosen("", &location), "b");
}
END_TEST

static const location_t here = {.shape = {SHAPE_POINT, {0.5, 0.5}, 0}};

#define TODAY "urn:emergency:service:"
#define EARLIER "urn:nena:service:"

static const char *const agencies[][2] = {{TODAY "sos.psap", "sos"},
		{TODAY "sos.level_2_esrp", "sos"}, {EARLIER "sos.call_taker", "sos"},
		{TODAY "responder.psap", "sos"}, {TODAY "test.psap", "test.sos"},
		{TODAY "test.level_3_esrp", "test.sos"},
		{TODAY "responder.police.stateProvincial", "police"},
		{TODAY "responder.police.federal.fbi", "police"},
		{TODAY "responder.federal.rcmp", "police"},
		{EARLIER "responder.federal_police.dea", "police"},
		{EARLIER "responder.sheriff", "police"},
		{EARLIER "responder.stateProvincial_police", "police"},
		{TODAY "responder.fire.airport", "fire"},
		{TODAY "responder.fire.forest", "fire.forest"},
		{TODAY "responder.ems", "ambulance"},
		{TODAY "responder.ems.countyParish", "ambulance"},
		{TODAY "responder.poison_control", "poison"},
		{TODAY "responder.mountain_rescue", "mountain"},
		{TODAY "responder.coast_guard", "marine"}};

TEST_ROWS(test_nenas_service_urn_matches_its_service_alone, agencies)
{
	char buffer[512];
	text_t text = TEXT_ON(buffer);

	text_printf(&text,
			FEATURE(PSAP("a") ",\"ServiceURN\":\"%s\"", BOX(0, 0, 1, 1)),
			agencies[_i][0]);
	ck_assert_msg(
			load_bytes("areas.geojson", text_span(&text)), "%s", first_error());
	ck_assert_str_eq(first_warning(), "");
	ck_assert_str_eq(chosen(agencies[_i][1], &here), "a");
	ck_assert_str_eq(
			chosen("gas", &here), strcmp(agencies[_i][1], "sos") ? "z" : "a");
}
END_TEST

TEST(test_federal_agency_is_called_only_where_there_is_no_other_police)
{
	ck_assert(load_bytes("areas.geojson",
			SPAN(FEATURE(PSAP("a") ",\"ServiceURN\":\"" TODAY
								   "responder.federal.fbi\"",
					BOX(0, 0, 1, 1))
							FEATURE(PSAP("b") ",\"ServiceURN\":\"" TODAY
											  "responder.police.sheriff\"",
									BOX(0, 0, 2, 2)))));
	ck_assert_str_eq(chosen("police", &here), "b");
}
END_TEST

static const char *const dates[][2] = {
		{"\"Expire\":\"2020-01-01T00:00:00.000-05:00\"", "z"},
		{"\"expire\":1577836800000", "z"},
		{"\"Expire\":\"2020/01/01 00:00:00+00\"", "z"},
		{"\"Expire\":\"20200101\"", "z"}, {"\"Expire\":\"9999-12-31\"", "a"},
		{"\"Expire\":\"1899-12-30\"", "a"}, {"\"Expire\":\"\"", "a"},
		{"\"Effective\":\"2999-01-01 00:00\"", "z"},
		{"\"Effective\":\"2020-01-01\"", "a"}};

TEST_ROWS(test_area_holds_between_its_dates, dates)
{
	char buffer[512];
	text_t text = TEXT_ON(buffer);

	text_printf(&text, FEATURE(PSAP("a") ",%s", BOX(0, 0, 1, 1)), dates[_i][0]);
	ck_assert(load_bytes("areas.geojson", text_span(&text)));
	ck_assert_str_eq(first_warning(), "");
	ck_assert_str_eq(chosen("", &here), dates[_i][1]);
}
END_TEST
