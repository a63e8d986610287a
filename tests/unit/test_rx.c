/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "body/rx_report.h"
#include "rules/bearer.h"
#include "rules/home_network.h"

static const struct
{
	span_t bytes;
	const char *entry;
} locations[] = {{SPAN("\x00\x62\xf2\x10\x12\x34\xab\xcd"),
						 "3GPP-GERAN;cgi-3gpp=262011234ABCD"},
		{SPAN("\x01\x13\x00\x62\x00\x01\x00\x02"),
				"3GPP-UTRAN;utran-sai-3gpp=31026000010002"},
		/* Spare bits that are set, and a cell of another network than its
		   area's. */
		{SPAN("\x82\x62\xf2\x10\x00\x09\x62\xf2\x30\xf1\x23\x45\x67"),
				"3GPP-E-UTRAN;utran-cell-id-3gpp=2620300091234567"},
		{SPAN("\x89\x00\xf1\x10\xab\xcd\xef\x00\xf1\x10\x01\x23\x45\x67\x89"),
				"3GPP-NR;utran-cell-id-3gpp=00101ABCDEF123456789"},
		{SPAN("\x82\x62\xf2\x10\x00\x09\x62\xf2\x10\x01\x23\x45"), NULL},
		{SPAN("\x00\x00\xf0\x00\x00\x00\x00\x00"), NULL},
		{SPAN("\x00\x6a\xf2\x10\x12\x34\xab\xcd"), NULL},
		{SPAN("\x80\x62\xf2\x10\x00\x09"), NULL}, {SPAN(""), NULL}};

TEST_ROWS(test_user_location_becomes_an_access_entry, locations)
{
	char buffer[128];
	text_t entry = TEXT_ON(buffer);
	user_location_t location;

	ck_assert_int_eq(user_location_parse(locations[_i].bytes, &location),
			locations[_i].entry != NULL);
	if(!locations[_i].entry)
		return;
	pani_write_network_entry(&entry, &location.cell);
	ck_assert(span_starts(text_span(&entry), locations[_i].entry));
	ck_assert_str_eq(buffer + strlen(locations[_i].entry), ";network-provided");
}
END_TEST

#define SAI "3GPP-UTRAN;utran-sai-3gpp=2620100010002;network-provided"
#define IN_ITS_AREA "3GPP-UTRAN-FDD;utran-cell-id-3gpp=2620100010000007"

static const struct
{
	const char *entries, *type;
	uint64_t cell;
} refinements[] = {{SAI "," IN_ITS_AREA, "3GPP-UTRAN-FDD", 7},
		{IN_ITS_AREA "," SAI, "3GPP-UTRAN-FDD", 7},
		{"3GPP-UTRAN-FDD;utran-cell-id-3gpp=2620100090000007," SAI,
				"3GPP-UTRAN-FDD", 2},
		{SAI ",3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=2620100010000007",
				"3GPP-UTRAN", 2}};

TEST_ROWS(test_phone_may_only_refine_what_the_network_says, refinements)
{
	access_t access = {0};

	pani_parse(span_of(refinements[_i].entries), true, &access);
	ck_assert_str_eq(access.type, refinements[_i].type);
	ck_assert_uint_eq(access.cell.cell, refinements[_i].cell);
	ck_assert_int_eq(access.cell_rank, PANI_FROM_NETWORK);
}
END_TEST

#define NEAR "c=IN IP4 10.0.0.1\n"
#define FAR "c=IN IP4 10.0.0.2\n"
#define VOICE "m=audio 4000 RTP/AVP 8\n"

static const struct
{
	const char *offer, *answer, *filters;
	int64_t uplink, downlink;
} bearers[] = {{NEAR VOICE "b=AS:41\na=rtcp:5001 IN IP4 10.0.0.1\n",
					   "b=AS:999\n" FAR VOICE "b=AS:30\n",
					   "out 17 from 10.0.0.2 4000 to 10.0.0.1 4000,in 17 from "
					   "10.0.0.1 4000 to 10.0.0.2 4000,"
					   "out 17 from 10.0.0.2 4001 to 10.0.0.1 5001,in 17 from "
					   "10.0.0.1 5001 to 10.0.0.2 4001,",
					   30000, 41000},
		{"c=IN IP4 0.0.0.0\n" VOICE "a=rtcp-mux\n",
				FAR VOICE
				"c=IN IP6 2001:db8::2\na=rtcp-mux\nb=AS:99999999999\n",
				"out 17 from any 4000 to 10.9.9.9 4000,in 17 from 10.9.9.9 "
				"4000 to any 4000,",
				88000, 88000},
		{NEAR "m=message 9 TCP/MSRP *\n",
				"c=IN IP4 psap.example.org\nm=message 2855 TCP/MSRP *\n",
				"out 6 from any 2855 to 10.0.0.1,in 6 from 10.0.0.1 to any "
				"2855,",
				64000, 64000},
		{NEAR "m=audio 4000 udp 8\nb=AS:4000000\n", FAR "m=audio 5000 udp 8\n",
				"out 17 from 10.0.0.2 5000 to 10.0.0.1 4000,in 17 from "
				"10.0.0.1 4000 to 10.0.0.2 5000,",
				512000, 512000},
		{NEAR VOICE, FAR "m=audio 0 RTP/AVP 8\n", "", -1, -1},
		{"c=PSTN E164 -\nm=audio 9 PSTN -\n", FAR VOICE, "", -1, -1},
		{NEAR "m=audio 70000 RTP/AVP 8\n", FAR VOICE, "", -1, -1}};

TEST_ROWS(test_bearer_follows_both_descriptions, bearers)
{
	char buffer[2048], seen_buffer[1024];
	text_t avps = TEXT_ON(buffer), seen = TEXT_ON(seen_buffer);
	subnet_t phone = subnet_of_address("\x0a\x09\x09\x09", 4);
	span_t component, flow, filter;
	bearer_sdp_t offer = {.is_offer = true}, answer = {.sender = SIDE_NETWORK};
	bearer_t bearer = {0};

	sdp_parse_streams(span_of(bearers[_i].offer), &offer.streams);
	sdp_parse_streams(span_of(bearers[_i].answer), &answer.streams);
	ck_assert(bearer_note_sdp(&bearer, &offer)
			  && bearer_note_sdp(&bearer, &answer));
	ck_assert(!bearer_note_sdp(&bearer, &answer));
	bearer_write(&avps, &bearer, &phone);
	component = avp_find(text_span(&avps), RX_MEDIA_COMPONENT_DESCRIPTION);
	ck_assert_int_eq(
			avp_number(avp_find(component, RX_MAX_REQUESTED_BANDWIDTH_UL)),
			bearers[_i].uplink);
	ck_assert_int_eq(
			avp_number(avp_find(component, RX_MAX_REQUESTED_BANDWIDTH_DL)),
			bearers[_i].downlink);
	while(avp_next_named(&component, RX_MEDIA_SUB_COMPONENT, &flow))
		while(avp_next_named(&flow, RX_FLOW_DESCRIPTION, &filter)
				&& span_eat(&filter, "permit "))
			text_printf(&seen, "%.*s,", SPAN_FMT(filter));
	ck_assert_str_eq(seen_buffer, bearers[_i].filters);
}
END_TEST

TEST(test_imei_is_read_from_packed_digits_too)
{
	char buffer[64];
	text_t avps = TEXT_ON(buffer);
	size_t begun = avp_begin(&avps, RX_USER_EQUIPMENT_INFO_EXTENSION);
	rx_report_t said;

	avp_add(&avps, RX_USER_EQUIPMENT_INFO_IMEISV,
			SPAN("\x53\x02\x99\x00\x71\x16\x84\x32"));
	avp_end(&avps, begun);
	rx_report_parse(text_span(&avps), &said);
	ck_assert_str_eq(said.subscriber.imei, "35209900176148");
}
END_TEST

static const struct
{
	const char *imsi, *identity;
	plmn_t home;
} homes[] = {{"262011234567890",
					 "sip:262011234567890@ims.mnc001.mcc262.3gppnetwork.org",
					 {262, 1}},
		{"310410123456789",
				"sip:310410123456789@ims.mnc410.mcc310.3gppnetwork.org",
				{310, 410}}};

TEST_ROWS(test_imsi_names_its_home_network, homes)
{
	char buffer[128];
	text_t identity = TEXT_ON(buffer);
	plmn_t home;

	home_network_write_identity(&identity, span_of(homes[_i].imsi));
	ck_assert_str_eq(buffer, homes[_i].identity);
	ck_assert(home_network_of_uri(text_span(&identity), &home));
	ck_assert(home.mcc == homes[_i].home.mcc && home.mnc == homes[_i].home.mnc);
	ck_assert(!home_network_of_uri(
			SPAN("sip:mnc001.mcc262@mcc262.example.org"), &home));
}
END_TEST
