/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "body/held.h"
#include "body/ims3gpp.h"
#include "body/json_writer.h"
#include "body/pidf.h"
#include "sip/multipart.h"

#define ROUNDS 300

/* Text that means something in XML, MIME or a format, with no padding. */
static void random_text(uint64_t *seed, char *buffer, size_t size)
{
	static const char *const pieces[] = {"<", ">", "&", "&amp;", "\"", "'",
			"]]>", "<!--", "%s", "ü", "東", "😀", "a b", "--", "\\"};
	text_t text = text_on(buffer, size);

	for(uint64_t count = 1 + random_next(seed) % 8; count; count--)
		text_put(&text, pieces[random_next(seed) % COUNT_OF(pieces)]);
}

TEST(test_json_reads_back)
{
	uint64_t seed = 7;

	for(int i = 0; i < ROUNDS; i++) {
		char buffer[1024], text[128];
		text_t out = TEXT_ON(buffer);
		double degrees = i % 2 ? random_between(&seed, -180, 180) : i - 150,
			   read_degrees;
		const char *read_text, *mended;
		json_t *read;
		int number;

		random_text(&seed, text, sizeof(text));
		json_write_open(&out, NULL, "{");
		json_write_text(&out, "empty", SPAN_NONE);
		json_write_text(&out, "text", span_of(text));
		json_write_open(&out, "list", "[");
		json_write_number(&out, NULL, -i);
		json_write_degrees(&out, NULL, degrees);
		json_write_text(&out, NULL, SPAN("\n\xff\xc3\"\0"));
		text_put(&out, "]}");
		read = json_loads(buffer, 0, NULL);
		ck_assert_msg(json_unpack(read, "{s:s,s:[ifs]!}", "text", &read_text,
							  "list", &number, &read_degrees, &mended)
							  == 0,
				"%s", buffer);
		ck_assert_str_eq(read_text, text);
		ck_assert_str_eq(mended, "???\"?");
		ck_assert_int_eq(number, -i);
		ck_assert_double_eq_tol(read_degrees, degrees, 1e-7);
		json_decref(read);
	}
}
END_TEST

TEST(test_location_reads_back_from_pidf_and_held)
{
	static char buffer[PIDF_WRITE_MAX];
	static held_answer_t answer;
	uint64_t seed = 1;

	for(int round = 0; round < ROUNDS; round++) {
		location_t written = {
				.shape.kind = round % 3 ? SHAPE_CIRCLE : SHAPE_POINT,
				.has_civic = true,
				.civic.field[CIVIC_COUNTRY] = "AT"};
		presence_t presence = {&written, "sip:a&b@h", "", 0, false, NULL};
		xmlNode *whole = NULL;
		text_t text = TEXT_ON(buffer);
		const char *cause;
		written.shape.centre.lat = random_between(&seed, -90, 90);
		written.shape.centre.lon = random_between(&seed, -180, 180);
		written.shape.radius = round % 3 ? random_between(&seed, 1, 1e5) : 0;
		for(int i = CIVIC_A1; i < CIVIC_FIELDS; i++)
			random_text(&seed, written.civic.field[i], CIVIC_TEXT_MAX);
		ck_assert(pidf_write(&presence, &text));
		if(round % 2) {
			pidf_whole_add(&whole, text_span(&text));
			text = TEXT_ON(buffer);
			ck_assert(held_write_response(&(held_request_t){0}, whole, &text));
		}
		ck_assert(held_parse_answer(text_span(&text), &answer, &cause));
		ck_assert_int_eq(answer.location.shape.kind, written.shape.kind);
		ck_assert_double_eq_tol(answer.location.shape.centre.lat,
				written.shape.centre.lat, 1e-7);
		ck_assert_double_eq_tol(answer.location.shape.centre.lon,
				written.shape.centre.lon, 1e-7);
		ck_assert_double_eq_tol(
				answer.location.shape.radius, written.shape.radius, 1e-7);
		ck_assert_mem_eq(
				&answer.location.civic, &written.civic, sizeof(civic_t));
	}
}
END_TEST

TEST(test_380_reason_reads_back)
{
	char reason[128], buffer[IMS3GPP_BODY_MAX];
	uint64_t seed = 2;

	for(int round = 0; round < ROUNDS; round++) {
		text_t text = TEXT_ON(buffer);
		ims3gpp_t body;
		random_text(&seed, reason, sizeof(reason));
		ims3gpp_set_alternative(&body, span_of(reason), SPAN_NONE);
		ck_assert(ims3gpp_write(&body, &text)
				  && ims3gpp_parse(text_span(&text), &body));
		ck_assert_str_eq(body.reason, reason);
	}
}
END_TEST

TEST(test_parts_read_back_as_they_are_added)
{
	static char bodies[2][16384], types[2][128], contents[8][64], before[512],
			after[512];
	uint64_t seed = 3;

	for(int round = 0; round < ROUNDS; round++) {
		span_t type = SPAN("x/0"), body = {contents[0], sizeof(contents[0])};
		parts_t parts;
		for(size_t i = 0; i < sizeof(contents); i++)
			contents[i / 64][i % 64] = "\r\n-\0a:"[random_next(&seed) % 6];
		for(size_t i = 1; i < COUNT_OF(contents); i++) {
			multipart_edit_t edit = {TEXT_ON(types[i % 2]), TEXT_ON(before),
					TEXT_ON(after), NULL};
			const part_t added = {SPAN("x/n"), SPAN("id"),
					{contents[i], sizeof(contents[i])}, SPAN_NONE, SPAN_NONE};
			text_t joined = TEXT_ON(bodies[i % 2]);
			/* Every third goes into a new level. */
			if(i % 3 && multipart_plan_insertion(type, body, &added, &edit))
				text_add(&edit.type, type);
			else
				multipart_plan_wrapping(
						&(part_t){type, SPAN_NONE, body, SPAN_NONE, SPAN_NONE},
						&added, &edit);
			text_add(&joined, text_span(&edit.before));
			text_add(&joined, (span_t){body.s, (size_t)(edit.at - body.s)});
			text_add(&joined, text_span(&edit.after));
			text_add(&joined, span_skip(body, (size_t)(edit.at - body.s)));
			type = text_span(&edit.type);
			body = text_span(&joined);
		}
		multipart_parse(type, SPAN_NONE, body, &parts);
		ck_assert_uint_eq(parts.count, COUNT_OF(contents));
		for(size_t i = 0; i < parts.count; i++)
			ck_assert(span_equals(parts.part[i].content,
					(span_t){contents[i], sizeof(contents[i])}));
	}
}
END_TEST

static const char *const declarations[] = {
		"<!DOCTYPE p [<!ENTITY e SYSTEM 'file://%s'>]>",
		"<!DOCTYPE p [<!ENTITY %% x SYSTEM '%s'> %%x;]>",
		"<!DOCTYPE p SYSTEM '%s'>",
		"<!DOCTYPE p [<!ENTITY a '%s'><!ENTITY e '&a;&a;&a;&a;'>]>"};

TEST_ROWS(
		test_entity_declaration_reads_no_file_and_expands_nothing, declarations)
{
	char path[] = "/tmp/emerg-entity-XXXXXX", buffer[512], event[256];
	int file = mkstemp(path), watcher = inotify_init1(IN_NONBLOCK);
	text_t text = TEXT_ON(buffer);
	location_t location = {0};
	const char *cause = "";
	FILE *control;

	ck_assert(file >= 0 && close(file) == 0
			  && inotify_add_watch(watcher, path, IN_OPEN) >= 0);
	text_printf(&text, declarations[_i], path);
	text_put(&text, "<p><civicAddress><A1>x&e;</A1></civicAddress></p>");
	pidf_parse(text_span(&text), &location, &cause);
	ck_assert(!location_is_known(&location)
			  && read(watcher, event, sizeof(event)) < 0);
	assert_holds(cause, "DTD");
	/* The watch would have seen it. */
	ck_assert((control = fopen(path, "r")) && fclose(control) == 0
			  && read(watcher, event, sizeof(event)) > 0);
	unlink(path);
}
END_TEST
