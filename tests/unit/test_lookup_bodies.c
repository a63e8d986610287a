/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <stdlib.h>

#include "body/held.h"
#include "rules/lost_cache.h"
#include "rules/url.h"
#include "sip/contact.h"
#include "sip/embedded.h"

static lost_answer_t answer;

static span_t corpus(const char *name)
{
	char path[128];
	text_t text = TEXT_ON(path);

	text_printf(&text, "corpus/lost-held/%s.xml", name);
	return read_shared(path);
}

TEST_SHARED(test_corpus_lost_answers_are_read)
{
	static const struct
	{
		const char *file, *uri, *redirect, *error;
		size_t rings;
		bool civic;
		time_t expires;
	} rows[] = {{"rfc5222-lost-response-geodetic", "sip:nypd@example.com", "",
						"", 1, false, 1167615873},
			{"rfc5222-lost-response-civic", "sip:munich-police@example.com", "",
					"", 0, true, 1167615873},
			{"rfc5222-lost-response-warning", "sip:nypd@example.com", "", "", 0,
					false, 0},
			{"rfc5222-lost-redirect", "", "eastpsap.example", "", 0, false, 0},
			{"rfc5222-lost-errors", "", "", "internalError", 0, false, 0}};

	for(size_t i = 0; i < COUNT_OF(rows); i++) {
		lost_parse_answer(corpus(rows[i].file), &answer);
		free(answer.boundary.vertices);
		ck_assert_uint_eq(answer.uris.count, rows[i].uri[0] != '\0');
		ck_assert_str_eq(answer.uris.uri[0], rows[i].uri);
		ck_assert_str_eq(answer.redirect, rows[i].redirect);
		ck_assert_str_eq(answer.error, rows[i].error);
		ck_assert(answer.boundary.rings == rows[i].rings
				  && answer.boundary.has_civic == rows[i].civic
				  && answer.expires == rows[i].expires);
	}
}
END_TEST

TEST_SHARED(test_corpus_held_answers_are_read)
{
	static const struct
	{
		const char *file, *uri, *error, *a3;
		double lat;
	} rows[] = {{"rfc5985-held-response-point", "", "", "", -34.407},
			{"rfc6753-held-deref-response", "", "", "", -34.407},
			{"rfc5985-held-response-all",
					"https://ls.example.com:9768/357yc6s64ceyoiuy5ax3o", "",
					"Wollongong", -34.407242},
			{"rfc5985-held-response-uris",
					"https://ls.example.com:9768/357yc6s64ceyoiuy5ax3o", "", "",
					0},
			{"rfc5985-held-error", "", "locationUnknown", "", 0}};
	held_answer_t held;
	const char *cause;

	for(size_t i = 0; i < COUNT_OF(rows); i++) {
		ck_assert(held_parse_answer(corpus(rows[i].file), &held, &cause));
		ck_assert_str_eq(held.uri, rows[i].uri);
		ck_assert_str_eq(held.error, rows[i].error);
		ck_assert_str_eq(held.location.civic.field[CIVIC_A3], rows[i].a3);
		ck_assert_double_eq_tol(
				held.location.shape.centre.lat, rows[i].lat, 1e-9);
	}
}
END_TEST

#define RING(list) "<LinearRing><posList>" list "</posList></LinearRing>"
#define HOLED                                                                  \
	"<Polygon>" RING("0 0 0 9 9 9 9 0 0 0")                                    \
			RING("4 4 4 6 6 6 6 4 4 4") "</Polygon>"
#define AT(lat, lon)                                                           \
	{                                                                          \
		.shape = { SHAPE_POINT, {lat, lon}, 0 }                                \
	}
#define IN(a3)                                                                 \
	{                                                                          \
		.has_civic = true, .civic.field = {                                    \
			[CIVIC_COUNTRY] = "AT",                                            \
			[CIVIC_A3] = a3                                                    \
		}                                                                      \
	}

static const struct
{
	const char *boundary;
	location_t first, second;
	time_t later;
	bool hit;
} cached[] = {
		{HOLED, AT(1, 1), AT(8, 8), 1, true},
		{HOLED, AT(1, 1), AT(5, 5), 1, false},
		{HOLED, AT(1, 1), AT(1, 1), 3600, false},
		{HOLED, AT(20, 20), AT(1, 1), 1, false},
		{HOLED, AT(1, 1), IN("Wien"), 1, false},
		{"<civicAddress><A3>Wien</A3></civicAddress>", IN("Wien"), IN("WIEN"),
				1, true},
		{"<civicAddress><A3>Wien</A3></civicAddress>", IN("Wien"), IN("Graz"),
				1, false},
		{"<civicAddress><A3>Wien</A3><RDBR>x</RDBR></civicAddress>", IN("Wien"),
				IN("Wien"), 1, false},
};

TEST_ROWS(test_mapping_is_cached_within_its_boundary_and_time, cached)
{
	const urn_t sos = {URN_SOS};
	static lost_cache_t caches[COUNT_OF(cached)];
	lost_cache_t *cache = &caches[_i];
	char buffer[1024];
	text_t xml = TEXT_ON(buffer);

	text_printf(&xml,
			"<findServiceResponse><mapping "
			"expires='1970-01-01T03:00:00.5+02:00'>%s<uri>sip:a@b</uri></"
			"mapping></findServiceResponse>",
			cached[_i].boundary);
	lost_parse_answer(text_span(&xml), &answer);
	lost_cache_add(cache, &sos, &cached[_i].first, &answer, 0);
	ck_assert_int_eq(
			lost_cache_find(cache, &sos, &cached[_i].second, cached[_i].later)
					!= NULL,
			cached[_i].hit);
	ck_assert(!lost_cache_find(
			cache, &(urn_t){URN_SOS ".fire"}, &cached[_i].second, 1));
}
END_TEST

static const struct
{
	const char *url;
	bool allowed;
} urls[] = {{"https://LIS.example.org:8443/a", true},
		{"http://127.0.0.1:8081/", true}, {"http://[::1]/", true},
		{"http://127.0.0.1/", false},
		{"http://lis.example.org.evil.test/", false},
		{"http://lis.example.org@evil.test/", false},
		{"http://evil.test#@lis.example.org/", false},
		{"http://evil.test\\@lis.example.org/", false},
		{"http://x@lis.example.org/", false},
		{"http://lis.example.org%2eevil.test/", false},
		{"http://[::1%25lo]/", false}, {"ftp://lis.example.org/", false},
		{"http://lis.example.org/\r\nX: y", false}};

TEST_ROWS(test_only_listed_hosts_are_allowed, urls)
{
	CURLU *url = url_parse(span_of(urls[_i].url));

	ck_assert_int_eq(
			url_is_allowed(url, SPAN("lis.example.org, 127.0.0.1:8081,[::1]")),
			urls[_i].allowed);
	curl_url_cleanup(url);
}
END_TEST

TEST(test_contacts_are_ranked_by_q_and_then_in_order)
{
	span_t uris[CONTACT_MAX_RANKED];

	ck_assert_uint_eq(contact_rank(SPAN("<sip:d>;q=0.1, sip:b;q=0.5, \"x, y\" "
										"<sip:a>, <sip:c?h=1,2>;Q=0.500"),
							  uris),
			4);
	for(int i = 0; i < 4; i++)
		ck_assert_int_eq(uris[i].s[4], 'a' + i);
}
END_TEST

TEST(test_embedded_uri_reads_back)
{
	char one[256], other[256];
	text_t contact = TEXT_ON(one), found = TEXT_ON(other);

	text_put(&contact, "sip:psap@h");
	embedded_add_uri(&contact, true, "Geolocation", SPAN("cid:a"));
	embedded_add_uri(
			&contact, false, "geolocation", SPAN("https://h/a?b=%41&c,d"));
	embedded_copy_uris(
			&found, text_span(&contact), "Geolocation", "http https");
	ck_assert_str_eq(other, "<https://h/a?b=%41&c,d>");
}
END_TEST
