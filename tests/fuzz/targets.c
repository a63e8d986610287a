/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "targets.h"

#include <assert.h>
#include <stdlib.h>
#include <unistr.h>

#include "body/dialog_info.h"
#include "body/ecall.h"
#include "body/held.h"
#include "body/ims3gpp.h"
#include "body/pidf.h"
#include "body/reginfo.h"
#include "body/rx_report.h"
#include "body/sms.h"
#include "rules/body_filter.h"
#include "rules/choose.h"
#include "rules/claims.h"
#include "rules/detect.h"
#include "rules/identity.h"
#include "rules/location_part.h"
#include "rules/lost_cache.h"
#include "rules/lrf_answer.h"
#include "rules/redial.h"
#include "rules/rx_request.h"
#include "rules/url.h"
#include "sip/authenticate.h"
#include "sip/charging.h"
#include "sip/contact.h"
#include "sip/embedded.h"
#include "sip/field.h"
#include "sip/geolocation.h"
#include "sip/head.h"
#include "sip/number_params.h"
#include "sip/packing.h"
#include "sip/sdp.h"
#include "sip/template.h"
#include "tables/load.h"
#include "tables/phones.h"

static char buffer[1 << 18];

static void check_one_line(const char *text)
{
	assert(!strpbrk(text, "\r\n")
			&& !u8_check((const uint8_t *)text, strlen(text)));
}

static void fuzz_uri(span_t input)
{
	char dialled[DIAL_ADDRESS_MAX];
	text_t text = TEXT_ON(buffer);
	CURLU *url = url_parse(input);
	urn_t urn, again;
	uri_t uri;

	if(urn_parse(input, &urn) || urn_parse_name(input, &urn))
		assert(uri_is_clean(span_of(urn.text))
				&& urn_parse(span_of(urn.text), &again)
				&& strcmp(urn.text, again.text) == 0);
	if(dial_parse_number(input, dialled))
		assert(strspn(dialled, "0123456789*#+") == strlen(dialled));
	if(dial_strip_codes(dialled)
			|| urn_parse_number(input, dialled, sizeof(dialled)))
		assert(span_is_digits(span_of(dialled)));
	dial_parse_address(input, dialled);
	if(uri_is_routable(input, &uri))
		assert(uri_same_address(input, input) && uri_port(&uri) > 0);
	embedded_copy_uris(&text, input, "Geolocation", "http https");
	check_one_line(buffer);
	if(url_is_allowed(url, SPAN("lis.example.org:80")))
		assert(span_starts(input, "http"));
	curl_url_cleanup(url_at_host(url, input));
	curl_url_cleanup(url);
}

static void fuzz_pani(span_t input)
{
	text_t text = TEXT_ON(buffer);
	access_t access = {0};

	pani_parse(input, true, &access);
	pani_parse_last_cell(input, &access);
	check_one_line(access.type);
	check_one_line(access.id);
	assert(access.cell.mcc <= 999 && access.cell.mnc <= 999
			&& access.cell.area < 1U << 24 && access.cell.cell < 1ULL << 36);
	pani_copy_phone_entries(&text, input);
	assert(!span_holds(text_span(&text), "network-provided"));
}

/* What is decoded must read back the same from the header that it becomes. */
static void fuzz_user_location(span_t input)
{
	text_t entry = TEXT_ON(buffer);
	user_location_t location;
	access_t access = {0};

	if(!user_location_parse(input, &location))
		return;
	pani_write_network_entry(&entry, &location.cell);
	pani_parse(text_span(&entry), true, &access);
	assert(access.cell_rank == PANI_FROM_NETWORK
			&& access.cell.radio == location.cell.radio
			&& access.cell.mcc == location.cell.mcc
			&& access.cell.mnc == location.cell.mnc
			&& access.cell.area == location.cell.area
			&& access.cell.cell == location.cell.cell
			&& location.other_mnc <= 999);
}

static void fuzz_rx(span_t input)
{
	text_t asserted = TEXT_ON(buffer);
	rx_report_t report;

	rx_report_parse(input, &report);
	identity_write_of_subscriber(&asserted, span_of(report.subscriber.imsi),
			span_of(report.subscriber.msisdn));
	check_one_line(buffer);
}

/* An offer, a NUL, and its answer. */
static void fuzz_sdp(span_t input)
{
	const char *cut = memchr(input.s, 0, input.len);
	span_t offer = {input.s, cut ? (size_t)(cut - input.s) : input.len}, avps;
	rx_subject_t subject = {.phone = {{1}, 128}, .urn = {URN_SOS}};
	bearer_t bearer = {0};

	for(side_t side = SIDE_PHONE; side < SIDES; side++) {
		text_t request = text_on(buffer, RX_REQUEST_MAX);
		bearer_sdp_t sdp = {.sender = side, .is_offer = !side, .leg = side};

		sdp_parse_streams(
				side ? span_skip(input, offer.len + 1) : offer, &sdp.streams);
		bearer_note_sdp(&bearer, &sdp);
		rx_write_aar(&request, (rx_destination_t){SPAN("realm"), SPAN_NONE},
				&subject, &bearer, 0, !side);
		bearer.granted = bearer_components(&bearer);
		for(avps = text_span(&request);
				avp_next(&avps, &(avp_type_t){0}, &(span_t){0});)
			;
		assert(!request.overflow && !avps.len);
	}
}

static void check_head_repair(span_t input)
{
	char *copy = malloc(input.len + 1);
	size_t len;

	memcpy(copy, input.s, input.len);
	len = head_repair(copy, input.len);
	assert(len <= input.len && head_repair(copy, len) == len);
	free(copy);
}

static void fuzz_headers(span_t input)
{
	span_t uris[CONTACT_MAX_RANKED], second = input,
									 first = span_cut(&second, "\n");
	contact_value_t contact = contact_parse(first, second);
	text_t text = TEXT_ON(buffer);
	urn_t service = {""};
	subnet_t subnet;
	part_t body;

	identity_write_asserted(&text, first, second);
	identity_write_from_imei(&text, input, SPAN_NONE);
	check_one_line(buffer);
	assert(contact.expires >= 0 && contact_granted(&contact, input, first) >= 0
			&& contact_rank(input, uris) <= CONTACT_MAX_RANKED);
	charging_write_outgoing(&text, input, SPAN("i"), SPAN("o"));
	geolocation_copy_without_source(&text, input);
	geolocation_http_uri(input);
	charging_write_response(&text, first, second, SPAN("o"));
	number_params_add(&text, first, SPAN("cpc=emergency;oli=62"));
	if(lrf_answer_read_body(input, false, &body))
		check_one_line(body.type.s);
	text = TEXT_ON(buffer);
	number_params_remove(&text, input);
	assert(!number_params_are_in(text_span(&text)));
	geolocation_may_name_source(input);
	redial_choose_service(input, &service);
	sdp_has_cs_media(input);
	assert(sdp_lines(input).len <= input.len);
	authenticate_copy_without_keys(&text, input);
	authenticate_has_keys(input);
	authenticate_copy_without_integrity(&text, input);
	claim_is_the_networks(first, second);
	check_head_repair(input);
	if(subnet_parse(input, &subnet))
		assert(subnet.bits <= 128);
}

/* The first line is the Content-Type, the second Geolocation. */
static void check_filter(span_t type, span_t content, span_t geolocation)
{
	for(unsigned wishes = 1; wishes <= (BODY_NO_3GPP | BODY_NO_LOCATION
										| BODY_OPTIONAL_LOCATION);
			wishes++) {
		part_t body = {type, SPAN_NONE, content, SPAN_NONE, SPAN_NONE};
		text_t filtered = TEXT_ON(buffer);

		if(!body_filter(&body, geolocation, wishes, &filtered))
			assert(span_equals(body.content, content));
	}
}

static void fuzz_dialog(const dialog_state_t *dialog, void *root)
{
	dialog_info_add(root, dialog);
}

static void fuzz_dialog_info(span_t input)
{
	xmlNode *root = dialog_info_new(input, 0, true);
	text_t written = TEXT_ON(buffer);

	dialog_info_parse(input, &(bool){false}, fuzz_dialog, root);
	xml_write(root, &written);
}

static void fuzz_multipart(span_t input)
{
	static char before[1024], after[1024], type_buffer[128];
	span_t type = span_cut(&input, "\n"), geolocation = span_cut(&input, "\n");
	multipart_edit_t edit = {
			TEXT_ON(type_buffer), TEXT_ON(before), TEXT_ON(after), NULL};
	const part_t added = {
			SPAN("x/added"), SPAN("id"), SPAN("new"), SPAN_NONE, SPAN_NONE};
	location_t location;
	const char *cause;
	parts_t parts;

	multipart_parse(type, SPAN_NONE, input, &parts);
	for(size_t i = 0; i < parts.count; i++)
		assert(parts.part[i].content.s >= input.s
				&& parts.part[i].content.s + parts.part[i].content.len
						   <= input.s + input.len);
	location_part_read(geolocation, &parts, &location, &cause);
	ecall_is_acknowledged(&parts);
	check_filter(type, input, geolocation);
	if(!multipart_plan_insertion(type, input, &added, &edit))
		multipart_plan_wrapping(&(part_t){SPAN("x/old"), SPAN_NONE, input,
										SPAN_NONE, SPAN_NONE},
				&added, &edit);
	assert(edit.at >= input.s && edit.at <= input.s + input.len);
}

static void check_location(const location_t *location)
{
	text_t text = TEXT_ON(buffer);
	location_t again = {0};
	const char *cause;

	assert(position_is_valid(location->shape.centre)
			&& location->shape.radius >= 0 && location->shape.radius < 1e9);
	for(int i = 0; i < CIVIC_FIELDS; i++)
		check_one_line(location->civic.field[i]);
	if(location->shape.kind == SHAPE_NONE)
		return;
	assert(pidf_write(
			&(presence_t){location, "pres:a@b", "", 0, true, NULL}, &text));
	pidf_parse(text_span(&text), &again, &cause);
	assert(again.shape.kind != SHAPE_NONE
			&& fabs(again.shape.centre.lat - location->shape.centre.lat)
					   < 1e-6);
}

/* libxml2's SAX events and its tree must give the same location: phones' bodies
 * are read by the one, and HELD answers by the other. */
static void fuzz_pidf(span_t input)
{
	location_t location = {0}, of_tree = {0};
	const char *cause = NULL;
	xmlDoc *tree;

	pidf_parse(input, &location, &cause);
	assert(location_is_known(&location) || cause);
	check_location(&location);
	if((tree = xml_read(input, XML_MAX_BODY, &cause)))
		pidf_parse_element(xmlDocGetRootElement(tree), &of_tree, &cause);
	xmlFreeDoc(tree);
	assert(!tree
			|| (of_tree.shape.kind == location.shape.kind
					&& of_tree.has_civic == location.has_civic
					&& of_tree.shape.centre.lat == location.shape.centre.lat));
}

static void fuzz_packing(span_t input)
{
	char small[512];
	text_t plain = TEXT_ON(small);
	span_t document = pidf_find(input);

	assert(!packing_undo(input, &plain) || !plain.overflow);
	assert(plain.len < sizeof(small));
	assert(!document.len
			|| (document.s[0] == '<' && document.s[document.len - 1] == '>'));
}

static void fuzz_sms(span_t input)
{
	char number[DIAL_NUMBER_MAX], again[DIAL_NUMBER_MAX];

	if(sms_parse_destination(input, number))
		assert(dial_normalise(span_of(number), again)
				&& strcmp(number, again) == 0);
}

static void fuzz_ims3gpp(span_t input)
{
	text_t text = TEXT_ON(buffer);
	ims3gpp_t body, again;

	reginfo_ends_emergency_contact(input);
	if(!ims3gpp_parse(input, &body))
		ims3gpp_set_alternative(&body, input, SPAN_NONE);
	check_one_line(body.reason);
	assert(ims3gpp_write(&body, &text)
			&& ims3gpp_parse(text_span(&text), &again));
}

static void fuzz_held(span_t input)
{
	static held_answer_t answer;
	text_t text = TEXT_ON(buffer);
	held_request_t request;
	xmlNode *whole = NULL;
	const char *cause;

	held_parse_answer(input, &answer, &cause);
	check_one_line(answer.uri);
	check_one_line(answer.error);
	held_parse_request(input, &request);
	pidf_whole_add(&whole, input);
	if(whole)
		held_write_response(&request, whole, &text);
	check_location(&answer.location);
}

static void fuzz_template(span_t input)
{
	span_t value = input, list = span_cut(&value, "~"), header;
	const template_values_t values = {{value, value, value, value}};
	text_t text = TEXT_ON(buffer);
	challenge_t challenge;

	if(!template_uri_fault(list) && template_write_uri(&text, list, &values))
		assert(uri_is_clean(text_span(&text)));
	while(template_next_header(&list, &header)) {
		text = TEXT_ON(buffer);
		if(!template_header_fault(header)
				&& template_write_header_value(&text, header, &values))
			assert(!strpbrk(buffer, "\r\n"));
	}
	if(authenticate_choose(input, &challenge))
		assert(!span_find(challenge.nonce, SPAN("\n")));
}

static void fuzz_lost(span_t input)
{
	static lost_answer_t answer;
	static const location_t here = {.shape = {SHAPE_POINT, {1, 1}, 0}};
	static lost_cache_t cache;
	static size_t inputs;
	urn_t urn;
	text_t service = TEXT_ON(urn.text);

	lost_parse_answer(input, &answer);
	assert(answer.uris.count || answer.redirect[0] || answer.error[0]);
	for(size_t i = 0; i < answer.uris.count; i++)
		assert(uri_is_clean(span_of(answer.uris.uri[i])));
	/* A service of its own, or an earlier input's mapping would keep it out. */
	text_printf(&service, URN_SOS ".%zu", inputs++);
	lost_cache_add(&cache, &urn, &here, &answer, 0);
}

static void add_file(loader_t *loader, const char *name, span_t bytes)
{
	file_text_t file = {malloc(bytes.len + 1), bytes.len};

	assert(file.s);
	memcpy(file.s, bytes.s, bytes.len);
	tables_load_file(loader, name, &file);
	free(file.s);
}

/* A file that loads must give tables that can be routed by. */
static void load_and_route(const char *name, span_t input)
{
	static const location_t here = {
			{SHAPE_CIRCLE, {1, 1}, 50000}, true, {{"US", "WA"}}};
	static const access_t access = {"", {RADIO_LTE, 232, 1, 2, 1, 1, false},
			"line", "", 0, PANI_FROM_PHONE, PANI_FROM_PHONE};
	static report_t report;
	static phone_t phone;
	snapshot_t snapshot = {0};
	loader_t loader = {.snapshot = &snapshot, .report = &report};
	choice_t choice;

	memset(report.count, 0, sizeof(report.count));
	if(strcmp(name, "psaps.csv") != 0)
		add_file(&loader, "psaps.csv",
				SPAN("id,uri,default\na,sip:a,sos\nb,sip:b"));
	add_file(&loader, name, input);
	for(int level = 0; level < REPORT_LEVELS; level++)
		for(size_t i = 0; i < report.kept[level]; i++)
			check_one_line(report.line[level][i]);
	if(!report.count[REPORT_ERROR]) {
		assert(choose_psaps(&snapshot,
				&(question_t){&(urn_t){URN_SOS ".police"}, &here, &access, 5000,
						.added_count = 0},
				&choice));
		for(size_t i = 0; i < choice.count; i++)
			assert(uri_is_clean(span_of(snapshot_string(
					&snapshot, psaps_at(&snapshot, choice.psap[i])->uri))));
		phones_find(&snapshot, SPAN("desk"), (subnet_t){{0}, 128}, &phone);
		check_one_line(phone.access);
		check_location(&phone.location);
	}
	snapshot_clear(&snapshot);
}

static void fuzz_csv(span_t input)
{
	static const char *const names[] = {"psaps.csv", "numbers.csv", "cells.csv",
			"access.csv", "civic.csv", "phones.csv"};

	for(size_t i = 0; i < COUNT_OF(names); i++)
		load_and_route(names[i], input);
}

static void fuzz_geojson(span_t input)
{
	load_and_route("areas.geojson", input);
}

const fuzz_target_t fuzz_targets[] = {{"uri", fuzz_uri}, {"pani", fuzz_pani},
		{"headers", fuzz_headers}, {"multipart", fuzz_multipart},
		{"pidf", fuzz_pidf}, {"packing", fuzz_packing}, {"sms", fuzz_sms},
		{"ims3gpp", fuzz_ims3gpp}, {"held", fuzz_held}, {"lost", fuzz_lost},
		{"template", fuzz_template}, {"user_location", fuzz_user_location},
		{"rx", fuzz_rx}, {"dialog_info", fuzz_dialog_info}, {"sdp", fuzz_sdp},
		{"csv", fuzz_csv}, {"geojson", fuzz_geojson}, {NULL, NULL}};
