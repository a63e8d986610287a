/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "rules/contact_380.h"
#include "rules/detect.h"

#define SOS URN_SOS
#define AT_01 "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=232010001000A001"
#define AT_05 "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=232050001000A001"
#define HOME "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=3104100001000A001"

static const struct
{
	const char *uri, *urn, *number, *pani;
} requests[] = {
		{"urn:service:sos", SOS, "", ""},
		{"URN:Service:SOS.Police", SOS ".police", "", ""},
		{"urn:service:sos.ecall.automatic", SOS ".ecall.automatic", "", ""},
		{"urn:service:sos.country-specific.at.133",
				SOS ".country-specific.at.133", "", ""},
		{"urn:service:sos;phone-context=x@x;user=phone", SOS, "", ""},
		{"sip:urn:service:sos.fire@host", SOS ".fire", "", ""},
		{"sip:urn%3Aservice%3Asos@host;user=phone", SOS, "", ""},
		{"urn:emergency:service:sos", SOS, "", ""},
		{"urn:service:sos.fire.b%0d%0ad", SOS ".fire", "", ""},
		{"urn:service:sos.", SOS, "", ""},
		{"urn:service:test.sos.fire", "urn:service:test.sos.fire", "", ""},
		{"tel:112;phone-context=x", SOS, "112", ""},
		{"sip:112;phone-context=x@x;user=phone", SOS, "112", ""},
		{"sip:112;phone-context=x@x;user=dialstring", SOS, "112", ""},
		{"sip:112%3Bphone-context=x@x", SOS, "112", ""},
		{"SIPS:911@x:5061", SOS, "911", ""},
		{"sip:112", SOS, "112", ""},
		{"tel:1-1-2", SOS, "112", ""},
		{"sip:%31%31%32@x", SOS, "112", ""},
		{"tel:000", SOS, "000", ""},
		{"tel:08", SOS ".fire", "08", ""},
		{"sip:SOS@Example.org:5060;transport=tcp", SOS ".marine", "", ""},
		{"tel:133", SOS ".mountain", "133", AT_01},
		{"tel:133", SOS ".police", "133", AT_05},
		{"tel:08", SOS ".fire", "08", AT_05},
		{"tel:911", SOS ".ambulance", "911", AT_05},
		{"tel:133", NULL, NULL, HOME},
		{"tel:133", NULL, NULL, ""},
		{"tel:0", NULL, NULL, ""},
		{"tel:00", NULL, NULL, ""},
		{"tel:8", NULL, NULL, ""},
		{"urn:service:counseling", NULL, NULL, ""},
		{"urn:service:sosx", NULL, NULL, ""},
		{"urn:service:test.sosx", NULL, NULL, ""},
		{"sip:1120@x", NULL, NULL, ""},
		{"sip:+43112@x", NULL, NULL, ""},
		{"sip:112.smith@x", NULL, NULL, ""},
		{"sip:sos@other.org", NULL, NULL, ""},
		{"sip:112%00@x", NULL, NULL, ""},
		{"sip:1.1.2", NULL, NULL, ""},
		{"mailto:112@x", NULL, NULL, ""},
		{"tel:*31#112", SOS, "112", ""},
		{"sip:%2331%23112@x", SOS, "112", ""},
		{"sip:*67911@x;user=phone", SOS, "911", ""},
		{"tel:*82911", SOS, "911", ""},
		{"tel:+112", SOS, "112", ""},

		{"sip:112%23@x", SOS, "112", ""},
		{"tel:112#", SOS, "112", ""},
		{"sip:112,1@x", SOS, "112", ""},
		{"tel:112%2C%2C12#", SOS, "112", ""},
		{"tel:112p1;phone-context=x", SOS, "112", ""},
		{"tel:*6708", SOS ".fire", "08", ""},
		{"911", SOS, "911", ""},
		{"urn:services:sos", SOS, "", ""},
		{"urn:service.sos:police", SOS ".police", "", ""},
		{"urn.service.sos", SOS, "", ""},
		{"urn::service:sos", SOS, "", ""},
		{"urn:service:911", SOS, "911", ""},
		{"urn:service:08", SOS ".fire", "08", ""},
		{"urn:service:test:sos", "urn:service:test.sos", "", ""},
		{"tel:*112#", NULL, NULL, ""},
		{"tel:#112", NULL, NULL, ""},
		{"tel:*21*112#", NULL, NULL, ""},
		{"tel:*67*112#", NULL, NULL, ""},
		{"tel:*31#1120", NULL, NULL, ""},
		{"tel:*671911", NULL, NULL, ""},
		{"tel:67911", NULL, NULL, ""},
		{"tel:31#112", NULL, NULL, ""},
		{"tel:+1120", NULL, NULL, ""},
		{"tel:+9111234567", NULL, NULL, ""},
		{"tel:112#5", NULL, NULL, ""},
		{"tel:112##", NULL, NULL, ""},
		{"tel:112*", NULL, NULL, ""},
		{"tel:5,112", NULL, NULL, ""},
		{"tel:1120,1", NULL, NULL, ""},
		{"sip:112p@x", NULL, NULL, ""},
		{"sip:911pizza@x", NULL, NULL, ""},
		{"sip:112,smith@x", NULL, NULL, ""},
		{"tel:++112", NULL, NULL, ""},
		{"9110", NULL, NULL, ""},
		{"urn:service:9110", NULL, NULL, ""},
		{"urn:service:911x", NULL, NULL, ""},
		{"urn:servicesos", NULL, NULL, ""},
		{"urn:service:test", NULL, NULL, ""},
		{"", NULL, NULL, ""},
};

static origin_t given(void *access)
{
	return (origin_t){.access = access};
}

TEST_ROWS(test_request_uri_gives_service_and_number, requests)
{
	access_t access = {0};
	plmn_list_t home;
	emergency_t call;
	bool found;

	ck_assert(load("numbers.csv",
			"number,service,mcc,mnc\n000,,,\n08,fire,,\nsip:sos@example.org,"
			"marine,,\n133,police,232,\n133,sos.mountain,232,01\n911,ambulance,"
			"232,\n",
			NULL));
	ck_assert(plmn_parse(SPAN("310-410, 310-260"), &home));
	pani_parse(span_of(requests[_i].pani), true, &access);
	found = detect_emergency(
			&tables, span_of(requests[_i].uri), &home, given, &access, &call);
	ck_assert_pstr_eq(found ? call.urn.text : NULL, requests[_i].urn);
	ck_assert_pstr_eq(found ? call.number : NULL, requests[_i].number);
	ck_assert(!found
			  || call.marked == (strcasestr(requests[_i].uri, "urn") != NULL));
}
END_TEST

TEST(test_overlong_urn_is_still_an_emergency)
{
	char uri[600] = SOS ".police.";
	urn_t urn;

	memset(uri + strlen(uri), 'a', 500);
	ck_assert(urn_parse(span_of(uri), &urn));
	ck_assert_str_eq(urn.text, SOS ".police");
}
END_TEST

static const char *const bad_networks[] = {
		"310", "31-410", "310-4", "310-4100", "abc-def"};

TEST_ROWS(test_malformed_plmn_is_refused, bad_networks)
{
	ck_assert(!plmn_parse(span_of(bad_networks[_i]), &(plmn_list_t){0}));
}
END_TEST

static const struct
{
	const char *urn, *pani, *no_bearers;
	bool plain, contact;
} contacts[] = {
		{SOS ".police", AT_01, "", false, true},
		{SOS ".police", AT_01, "3GPP-E-UTRAN", false, false},
		{SOS ".police", AT_01, "3GPP-NR", false, true},
		{SOS ".police", "IEEE-802.11", "IEEE-802.11", false, true},
		{SOS ".police", "", "3GPP", false, true},
		{SOS, AT_01, "", false, false},
		{SOS, AT_01, "", true, true},
};

TEST_ROWS(test_380_contact_follows_the_bearer_rules, contacts)
{
	contact_policy_t policy = {
			span_of(contacts[_i].no_bearers), contacts[_i].plain};
	access_t access = {0};
	urn_t urn;

	ck_assert(urn_parse(span_of(contacts[_i].urn), &urn));
	pani_parse(span_of(contacts[_i].pani), true, &access);
	ck_assert_int_eq(contact_380_is_wanted(&urn, &access, &policy),
			contacts[_i].contact);
}
END_TEST
