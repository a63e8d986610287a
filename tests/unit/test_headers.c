/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "sip/authenticate.h"
#include "sip/charging.h"
#include "sip/field.h"
#include "sip/geolocation.h"
#include "sip/number_params.h"
#include "sip/sdp.h"
#include "sip/subnet.h"
#include "sip/uri.h"

/* The cell as "radio mcc-mnc area cell". */
static const struct
{
	const char *header, *cell, *id;
} accesses[] = {
		{"3GPP-GERAN;cgi-3gpp=2320100A1B2C3", "1 232-01 a1 b2c3", ""},
		{"3GPP-GERAN; cgi-3gpp=\"31041000a1b2c3\"", "1 310-410 a1 b2c3", ""},
		{"3GPP-UTRAN-TDD;utran-cell-id-3gpp=2320100A10B2C3D4",
				"2 232-01 a1 b2c3d4", ""},
		{"3gpp-e-utran; UTRAN-CELL-ID-3GPP=31041000A10B2C3D4",
				"3 310-410 a1 b2c3d4", ""},
		{"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=232011200A10B2C3D4",
				"3 232-01 1200a1 b2c3d4", ""},
		{"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=3100101200A10B2C3D4",
				"3 310-010 1200a1 b2c3d4", ""},
		{"3GPP-NR-TDD;utran-cell-id-3gpp=232011200A1FF0B2C3D4",
				"4 232-01 1200a1 ff0b2c3d4", ""},
		{"3GPP-NR;utran-cell-id-3gpp=3104101200A1FF0B2C3D4",
				"4 310-410 1200a1 ff0b2c3d4", ""},
		{"3GPP-NR-FDD;utran-cell-id-3gpp=232011200A1FF0B2C3D4000007ed9d5",
				"4 232-01 1200a1 ff0b2c3d4", ""},
		{"3GPP-NR-FDD;utran-cell-id-3gpp=3104101200A1FF0B2C3D4000007ed9d5",
				"4 310-410 1200a1 ff0b2c3d4", ""},
		{"3GPP-GERAN;cgi-3gpp=2320100010001, "
		 "3GPP-GERAN;cgi-3gpp=2320100020002;network-provided",
				"1 232-01 2 2", ""},
		{"3GPP-GERAN;cgi-3gpp=12, 3GPP-GERAN;cgi-3gpp=2320100020002",
				"1 232-01 2 2", ""},
		{"3GPP-E-UTRAN-FDD", "", ""},
		{"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=2320100A10B2C3D", "", ""},
		{"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=2A20100A10B2C3D4", "", ""},
		{"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0000000000000000", "", ""},
		{"IEEE-802.11;i-wlan-node-id=00005E005301;country=AT", "",
				"00005e005301"},
		{"IEEE-802.11n; i-wlan-node-id=\"0:0:5e:0:53:1\"", "", "00005e005301"},
		{"IEEE-802.11;i-wlan-node-id=000000000000", "", ""},
		{"ADSL;dsl-location=\"Line 7; port 1,2\"", "", "line 7; port 1,2"},
		{"IEEE-802.3;eth-location=x1", "", "x1"},
		{"GPON;fiber-location=F1", "", "f1"},
};

TEST_ROWS(test_access_info_gives_cell_or_id, accesses)
{
	access_t access = {0};
	const cell_id_t *cell = &access.cell;
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	pani_parse(span_of(accesses[_i].header), true, &access);
	if(access.cell_rank)
		text_printf(&text, "%d %d-%0*d %x %llx", cell->radio, cell->mcc,
				cell->mnc_digits, cell->mnc, cell->area,
				(unsigned long long)cell->cell);
	ck_assert_str_eq(buffer, accesses[_i].cell);
	ck_assert_str_eq(access.id, accesses[_i].id);
}
END_TEST

TEST(test_untrusted_network_provided_entry_is_ignored_and_not_copied)
{
	span_t header = SPAN("3GPP-GERAN;cgi-3gpp=2320100020002;Network-Provided, "
						 "3GPP-GERAN;cgi-3gpp=2320100010001");
	access_t access = {0};
	char buffer[128];
	text_t text = TEXT_ON(buffer);

	pani_parse(header, false, &access);
	pani_copy_phone_entries(&text, header);
	ck_assert_int_eq(access.cell.cell, 1);
	ck_assert_str_eq(buffer, "3GPP-GERAN;cgi-3gpp=2320100010001");
}
END_TEST

TEST(test_last_cell_yields_to_the_serving_one)
{
	access_t access = {0};

	pani_parse_last_cell(
			SPAN("3GPP-GERAN;cgi-3gpp=2320100020002;cell-info-age=60"),
			&access);
	ck_assert_int_eq(access.cell.cell, 2);
	pani_parse(SPAN("3GPP-GERAN;cgi-3gpp=2320100010001"), true, &access);
	ck_assert_int_eq(access.cell.cell, 1);
}
END_TEST

TEST(test_list_is_not_split_within_quotes_or_brackets)
{
	span_t list = SPAN(
				   "\"Doe, \\\"J\\\" & <Co>\" <sip:a,b@h>;tag=1, , tel:+1;x=y"),
		   item, rest;

	ck_assert(field_next(&list, ',', &item));
	assert_span(field_uri(item, &rest), "sip:a,b@h");
	assert_span(rest, ";tag=1");
	ck_assert(field_next(&list, ',', &item));
	assert_span(field_uri(item, NULL), "tel:+1");
	ck_assert(!field_next(&list, ',', &item));
}
END_TEST

static const struct
{
	const char *uri;
	bool routable;
} uris[] = {{"sip:h", true}, {"sips:a@[::1]:5061;transport=tcp", true},
		{"tel:+1-206-555-0100", true}, {"sip:", false}, {"sip:a@", false},
		{"sip:a@h:0", false}, {"sip:a@h:65536", false}, {"sip:a b@h", false},
		{"sip:h\r\nX: y", false}, {"sip:h>,<sip:x", false},
		{"sip:h?Route=x", false}, {"sip:[::1", false}, {"tel:", false},
		{"tel:police", false}, {"http://h", false}};

TEST_ROWS(test_only_clean_uris_are_routable, uris)
{
	ck_assert_int_eq(uri_is_routable(span_of(uris[_i].uri), &(uri_t){0}),
			uris[_i].routable);
}
END_TEST

TEST(test_route_has_lr_once)
{
	char buffer[128];
	text_t text = TEXT_ON(buffer);

	uri_add_route(&text, SPAN("sip:a;LR"));
	uri_add_route(&text, SPAN("sip:b;lrx"));
	ck_assert_str_eq(buffer, "<sip:a;LR>,<sip:b;lrx;lr>");
}
END_TEST

TEST(test_outgoing_vector_has_our_ioi_only)
{
	char buffer[128];
	text_t text = TEXT_ON(buffer);

	charging_write_outgoing(&text,
			SPAN("icid-value=\"a;b\"; orig-ioi=x;TERM-IOI=y;ggsn=[::1]"),
			SPAN("new"), SPAN("us"));
	ck_assert_str_eq(buffer, "icid-value=\"a;b\";ggsn=[::1];orig-ioi=us");
}
END_TEST

TEST(test_loc_src_is_dropped_from_each_value)
{
	char buffer[128];
	text_t text = TEXT_ON(buffer);

	geolocation_copy_without_source(&text,
			SPAN("<cid:a;loc-src=1>;LOC-SRC=net;x, <http://h/>;loc-src=n"));
	ck_assert_str_eq(buffer, "<cid:a;loc-src=1>;x, <http://h/>");
}
END_TEST

TEST(test_cs_media_is_found_on_connection_lines_only)
{
	ck_assert(sdp_has_cs_media(
			SPAN("v=0\r\nm=audio 9 PSTN -\r\nc=PSTN E164 +1\r\n")));
	ck_assert(!sdp_has_cs_media(SPAN("s=c=PSTN\r\nc=IN IP4 192.0.2.1\r\n")));
}
END_TEST

static const struct
{
	const char *list, *address;
	bool inside;
} subnets[] = {{"10.0.0.0/9", "10.127.0.1", true},
		{"10.0.0.0/9", "10.128.0.1", false},
		{"192.0.2.1, 10.1.2.3/8", "10.0.0.1", true},
		{"0.0.0.0/0", "::1", false}, {"[2001:db8::]/32", "2001:db8:1::1", true},
		{"::1", "::2", false}, {"", "10.0.0.1", false},
		{"10.0.0.0/", "10.0.0.0", false}};

TEST_ROWS(test_subnet_membership, subnets)
{
	subnet_t address;

	ck_assert(subnet_parse(span_of(subnets[_i].address), &address));
	ck_assert_int_eq(subnet_list_has(span_of(subnets[_i].list), address),
			subnets[_i].inside);
}
END_TEST

TEST(test_printable_text_is_one_line_of_utf8)
{
	char small[4];

	ck_assert_str_eq(PRINTABLE(SPAN("a\r\nb\0\x1b\xff\xc2\x85\xe2\x80\xa8ü")),
			"a??b?????ü");
	ck_assert_str_eq(text_printable(SPAN("abü"), small, sizeof(small)), "ab");
}
END_TEST

static const struct
{
	const char *challenge, *cleaned;
} challenges[] = {
		{"Digest realm=\"r\", ck=\"1\",IK = \"2\", qop=\"auth,auth-int\"",
				"Digest realm=\"r\", qop=\"auth,auth-int\""},
		{"Digest ck=1, ik=2, nonce=n", "Digest nonce=n"},
		{"Digest\r\n ik=2, nonce=n, Digest ck=1, realm=r",
				"Digest nonce=n, Digest realm=r"},
		{"Digest realm=\"a, ck=1\", lock=2, nonce=\"ik\"", NULL},
};

TEST_ROWS(test_challenge_loses_its_keys_and_nothing_else, challenges)
{
	span_t challenge = span_of(challenges[_i].challenge);
	char buffer[256];
	text_t text = TEXT_ON(buffer);

	authenticate_copy_without_keys(&text, challenge);
	ck_assert_int_eq(
			authenticate_has_keys(challenge), challenges[_i].cleaned != NULL);
	ck_assert_str_eq(buffer,
			challenges[_i].cleaned ? challenges[_i].cleaned : challenge.s);
}
END_TEST

static const struct
{
	const char *value, *cleaned;
} claims[] = {
		{"<sip:1;cpc=a@x;b=\";verstat=c>", "<sip:1@x;b=\">"},
		{"<sip:1;cpc=\"a\"@x>;oli=1;tag=t", "<sip:1@x>;tag=t"},
		{"<sip:1@x>;verstat=\"a;b\\\">\";tag=t", "<sip:1@x>;tag=t"},
		{"<sip:1@x>;c;cpc=\"a\"pc=b;tag=t", "<sip:1@x>;c;tag=t"},
		{"<tel:1;oli=2>, \"a;cpc=b\" <tel:3;cpc=c>",
				"<tel:1>, \"a;cpc=b\" <tel:3>"},
};

TEST_ROWS(test_quotes_neither_hide_nor_split_a_number_param, claims)
{
	char buffer[256];
	text_t text = TEXT_ON(buffer);

	ck_assert(number_params_are_in(span_of(claims[_i].value)));
	number_params_remove(&text, span_of(claims[_i].value));
	ck_assert_str_eq(buffer, claims[_i].cleaned);
}
END_TEST
