/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "body/ims3gpp.h"

TEST(test_reason_stays_text)
{
	char buffer[IMS3GPP_BODY_MAX];
	text_t text = TEXT_ON(buffer);
	ims3gpp_t body, read;

	ck_assert(ims3gpp_set_alternative(&body, SPAN(" </reason> & ü\x01\xff "),
			SPAN("emergency-registration")));
	ck_assert(ims3gpp_write(&body, &text)
			  && ims3gpp_parse(text_span(&text), &read));
	ck_assert_str_eq(read.type, "emergency");
	ck_assert_str_eq(read.reason, "</reason> & ü??");
	ck_assert_str_eq(read.action, "emergency-registration");
}
END_TEST

TEST(test_longest_escaped_reason_fits)
{
	char reason[2 * IMS3GPP_TEXT_MAX], buffer[IMS3GPP_BODY_MAX];
	text_t text = TEXT_ON(buffer);
	ims3gpp_t body;

	memset(reason, '&', sizeof(reason));
	ims3gpp_set_alternative(&body, (span_t){reason, sizeof(reason)}, SPAN_NONE);
	ck_assert(ims3gpp_write(&body, &text));
}
END_TEST

TEST(test_unknown_mode_still_gives_an_emergency_body)
{
	ims3gpp_t body;

	ck_assert(!ims3gpp_set_alternative(&body, SPAN("r"), SPAN("other")));
	ck_assert_str_eq(body.type, "emergency");
}
END_TEST

static const struct
{
	const char *inner, *type, *action;
} old_forms[] = {
		{"<type><emergency/></type><reason/>", "emergency", ""},
		{"<type>\n<ims-emergency/>\n</type><reason/>", "ims-emergency", ""},
		{"<type><emergency/></type><action><emergency-registration/></"
		 "action><reason/>",
				"emergency", "emergency-registration"},
		{"<type> emergency <!-- c --></type><reason/>", "emergency", ""},
};

TEST_ROWS(test_older_forms_are_read, old_forms)
{
	char buffer[512];
	text_t text = TEXT_ON(buffer);
	ims3gpp_t body;

	text_printf(&text,
			"<ims-3gpp "
			"version='1'><alternative-service>%s</alternative-service></"
			"ims-3gpp>",
			old_forms[_i].inner);
	ck_assert(ims3gpp_parse(text_span(&text), &body));
	ck_assert_str_eq(body.type, old_forms[_i].type);
	ck_assert_str_eq(body.action, old_forms[_i].action);
}
END_TEST
