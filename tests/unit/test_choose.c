/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "body/pidf.h"

static void load_network(void)
{
	/* clang-format off */
	ck_assert_msg(load(
		"psaps.csv", "id,uri,backup,default\n"
			"z,sip:z@h,,sos\nfire-default,sip:f@h,,fire\ntests,sip:t@h,z,test.sos\n"
			"geo,sip:h,b1\nb1,sip:h,b2\nb2,sip:h,geo\npolice,sip:h\ntown,sip:h\nzip,sip:h\n"
			"state,sip:h\nland,sip:h\nwifi,sip:h\ncell,sip:h\ngsm,sip:h\nta,sip:h\nnet,sip:h\n",
		"areas.geojson", COLLECTION(FEATURE(PSAP("geo"), BOX(0, 0, 1, 1)) ","
			FEATURE(PSAP("police") ",\"service\":\"police\"", BOX(0, 0, 0.5, 1))),
		"civic.csv", "country,a1,a3,pc,psap\n"
			"US,,,,land\nUS,WA,,,state\n,,Münster,,town\nUS,,,98101,zip\nGB,,,,land\n",
		"access.csv", "id,psap,lat,lon\n00-00-5E-00-53-01,wifi\nline,,0.7,0.7\n",
		"cells.csv", "radio,mcc,mnc,area,cell,psap,lat,lon\n"
			",232,1,1,1,cell\nGSM,232,01,1,1,gsm\n,232,1,0x1,,ta\n,232,1,,,net\n"
			"LTE,232,1,1,2,,0.2,0.2\nLTE,232,1,1,3,,50,50\nLTE,232,1,,9,cell\n",
		NULL), "%s", first_error());
	/* clang-format on */
}

#define CIRCLE(pos, radius)                                                    \
	"<Circle><pos>" pos "</pos><radius>" #radius "</radius></Circle>"
#define CIVIC(fields) "<civicAddress>" fields "</civicAddress>"
#define WA "<country>us</country><A1> wa </A1>"
#define TOWN CIVIC(WA "<A3>MU\xcc\x88NSTER</A3>")
#define LTE(area, cell)                                                        \
	"3GPP-E-UTRAN;utran-cell-id-3gpp=23201000" #area "000000" #cell
#define WIFI "IEEE-802.11;i-wlan-node-id=00005e005301,"

/* Each row takes away what decided the one above it. */
static const struct
{
	const char *service, *location, *pani, *source, *psaps;
} calls[] = {
		{"", CIRCLE(".7 .7", 5000) TOWN, WIFI LTE(1, 1), "geo", "geo b1 b2 z"},
		{"", CIRCLE(".7 .7", 5001) TOWN, WIFI LTE(1, 1), "civic", "town z"},
		{"", CIRCLE(".7 .7", 5001) CIVIC(WA), WIFI LTE(1, 1), "access",
				"wifi z"},
		{"", CIRCLE(".7 .7", 5001) CIVIC(WA), LTE(1, 1), "cell", "cell z"},
		{"", CIRCLE(".7 .7", 5001) CIVIC(WA), LTE(1, 7), "geo", "geo b1 b2 z"},
		{"", CIVIC(WA), LTE(1, 7), "cell", "ta z"},
		{"", CIVIC(WA), LTE(2, 7), "civic", "state z"},
		{"", "", LTE(2, 7), "cell", "net z"},
		{"", "", "", "default", "z"},

		{"", CIRCLE("9 9", 10), LTE(1, 1), "cell", "cell z"},
		{"", CIRCLE("1.0008 .7", 0), "", "geo", "geo b1 b2 z"},
		{"", CIRCLE("1.001 .7", 0), "", "default", "z"},
		{"", CIRCLE("1.001 .7", 120), "", "geo", "geo b1 b2 z"},
		{"", CIVIC(WA "<A3>Münster</A3><PC>98101-1234</PC>"), "", "civic",
				"zip z"},
		{"", CIVIC("<country>UK</country>"), "", "civic", "land z"},
		{"", CIVIC("<country>ZZ</country><A1>WA</A1>"), "", "default", "z"},
		{"", "", "3GPP-GERAN;cgi-3gpp=2320100010001", "cell", "gsm z"},
		{"", "", LTE(1, 2), "cell", "geo b1 b2 z"},
		{"", "", LTE(1, 3), "cell", "ta z"},
		{"", "", LTE(5, 9), "cell", "cell z"},
		{"", "", "ADSL;dsl-location=LINE", "access", "geo b1 b2 z"},
		{"police.unknown", CIRCLE(".2 .2", 10), "", "geo", "police z"},
		{"police", CIRCLE(".2 .2", 9000), LTE(1, 1), "geo", "police z"},
		{"police", CIRCLE(".7 .7", 10), "", "geo", "geo b1 b2 z"},
		{"police", "", LTE(1, 2), "cell", "police z"},
		{"fire", "", LTE(1, 1), "cell", "cell fire-default z"},
		{"fire.forest", "", "", "default", "fire-default z"},
		{"test.sos.fire", CIRCLE(".7 .7", 10), LTE(1, 1), "default", "tests"},
};

TEST_ROWS(test_order_of_choice, calls)
{
	char xml[512], ids[128];
	text_t document = TEXT_ON(xml), list = TEXT_ON(ids);
	location_t location = {0};
	access_t access = {0};
	const char *cause;
	choice_t choice;
	urn_t urn;

	load_network();
	text_printf(&document, "<presence>%s</presence>", calls[_i].location);
	pidf_parse(text_span(&document), &location, &cause);
	pani_parse(span_of(calls[_i].pani), true, &access);
	ck_assert(urn_parse_name(span_of(calls[_i].service), &urn));
	ck_assert(choose_psaps(&tables,
			&(question_t){&urn, &location, &access, 5000, .added_count = 0},
			&choice));
	for(size_t i = 0; i < choice.count; i++)
		text_printf(&list, i ? " %s" : "%s", psaps_id(&tables, choice.psap[i]));
	ck_assert_str_eq(ids, calls[_i].psaps);
	ck_assert_str_eq(source_names[choice.source], calls[_i].source);
}
END_TEST

TEST(test_no_tables_give_no_psap)
{
	choice_t choice;

	ck_assert(!choose_psaps(&tables,
			&(question_t){&(urn_t){URN_SOS}, &(location_t){0},
					&(access_t){.cell_rank = PANI_FROM_PHONE}, 5000,
					.added_count = 0},
			&choice));
}
END_TEST
