/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "urn.h"

#include "field.h"
#include "text.h"

#define PREFIX "urn:service:"

static bool eat_namespace(span_t *text)
{
	return span_eat(text, PREFIX) || span_eat(text, "urn:emergency:service:")
		   || span_eat(text, "urn:nena:service:");
}

static bool is_label(span_t label)
{
	for(size_t i = 0; i < label.len; i++)
		if(!char_is_alnum(label.s[i]) && !char_in(label.s[i], "-_"))
			return false;
	return label.len > 0;
}

/* Appends labels up to the first bad one. True if it took them all. */
static bool add_labels(urn_t *urn, span_t labels)
{
	size_t len = strlen(urn->text);

	while(labels.len) {
		span_t label = span_cut(&labels, ".");
		if(!is_label(label) || len + 1 + label.len >= URN_MAX)
			return false;
		urn->text[len++] = '.';
		for(size_t i = 0; i < label.len; i++)
			urn->text[len++] =
					(char)(label.s[i] == '_' ? '-' : char_lower(label.s[i]));
		urn->text[len] = '\0';
	}
	return true;
}

/* Takes "sos" or "test.sos" from the front. */
static bool eat_top_level(span_t *name, urn_t *urn)
{
	span_t rest = *name;
	bool test = span_eat(&rest, "test.");

	if(!span_is(span_cut(&rest, "."), "sos"))
		return false;
	span_copy(
			test ? SPAN(PREFIX "test.sos") : SPAN(URN_SOS), urn->text, URN_MAX);
	*name = rest;
	return true;
}

/* Its words with one dot between them, whatever the sender put there, and
 * without the namespace. */
static bool read_service(span_t uri, char buffer[2 * URN_MAX], span_t *service)
{
	char plain[2 * URN_MAX];
	text_t words;
	span_t word;

	if(!span_eat(&uri, "sip:") && !span_eat(&uri, "sips:"))
		span_eat(&uri, "tel:");
	if(uri.len < 2
			|| (uri.s[0] != '%'
					&& (char_lower(uri.s[0]) != 'u'
							|| !char_in(uri.s[1], "rR%"))))
		return false;
	words = text_on(buffer, (size_t)2 * URN_MAX);
	uri = span_unescape(uri, plain, sizeof(plain));
	for(span_t name = span_cut(&uri, ";@?#");
			span_next_word(&name, ":./_", &word);) {
		text_put(&words, words.len ? "." : "");
		text_add(&words, word);
	}
	*service = text_span(&words);
	if(!span_eat(service, "urn."))
		return false;
	if(!span_eat(service, "emergency."))
		span_eat(service, "nena.");
	return span_eat(service, "service.") || span_eat(service, "services.");
}

bool urn_parse(span_t uri, urn_t *urn)
{
	char buffer[2 * URN_MAX];
	span_t service;

	if(!read_service(uri, buffer, &service) || !eat_top_level(&service, urn))
		return false;
	add_labels(urn, service);
	return true;
}

bool urn_parse_number(span_t uri, char *number, size_t size)
{
	char buffer[2 * URN_MAX];
	span_t service;

	return read_service(uri, buffer, &service) && span_is_digits(service)
		   && span_copy(service, number, size);
}

/* NENA's names for the services of RFC 5031, and for the PSAP that takes any
 * call. */
static bool add_service(urn_t *urn, span_t name)
{
	static const char *const names[][2] = {{"psap", ""}, {"ems", "ambulance"},
			{"coast_guard", "marine"}, {"mountain_rescue", "mountain"},
			{"poison_control", "poison"}, {"sheriff", "police.sheriff"},
			{"stateProvincial_police", "police.stateProvincial"},
			{"federal_police", "police.federal"},
			{"federal", "police.federal"}};
	span_t rest = name, first = span_cut(&rest, ".");

	for(size_t i = 0; i < COUNT_OF(names); i++)
		if(span_is(first, names[i][0]))
			return add_labels(urn, span_of(names[i][1]))
				   && add_labels(urn, rest);
	return add_labels(urn, name);
}

bool urn_parse_name(span_t name, urn_t *urn)
{
	bool is_nenas = urn_is_nenas(name), qualified = eat_namespace(&name);

	if(span_is(name, "test"))
		name = SPAN("test.sos");
	if(!eat_top_level(&name, urn)) {
		if(!span_eat(&name, "responder.") && qualified
				&& !(is_nenas && span_starts(name, "test.")))
			return false;
		span_copy(SPAN(URN_SOS), urn->text, URN_MAX);
		if(span_eat(&name, "test."))
			span_copy(SPAN(PREFIX "test.sos"), urn->text, URN_MAX);
	}
	return add_service(urn, name);
}

bool urn_is_nenas(span_t name)
{
	return span_starts(name, "urn:emergency:service:")
		   || span_starts(name, "urn:nena:service:");
}

bool urn_to_called_service(urn_t *urn, bool *is_stand_in)
{
	urn_t called = *urn;
	const char *first = strstr(urn->text, "sos."),
			   *second = first ? strchr(first + 4, '.') : NULL;
	bool is_inner_hop =
			first
			&& field_has_word(
					SPAN("level-2-esrp level-3-esrp call-taker"), first + 4);

	if(!second && !is_inner_hop)
		return false;
	*is_stand_in =
			!second
			|| !field_has_word(
					SPAN("local tribal countyparish sheriff stateprovincial"),
					second + 1);
	called.text[(second ? second : first + 3) - urn->text] = '\0';
	*urn = called;
	return true;
}

bool urn_is_test(const urn_t *urn)
{
	return span_starts(span_of(urn->text), PREFIX "test.");
}

bool urn_has_subservice(const urn_t *urn)
{
	return strstr(urn->text, "sos.") != NULL;
}

bool urn_to_parent(urn_t *urn)
{
	if(!urn_has_subservice(urn))
		return false;
	*strrchr(urn->text, '.') = '\0';
	return true;
}

bool urn_is_listed(const urn_t *urn, span_t names)
{
	span_t name;
	urn_t listed;

	while(span_next_word(&names, ",; ", &name)) {
		span_t rest = span_of(urn->text);
		if(urn_parse_name(name, &listed) && span_eat(&rest, listed.text)
				&& (!rest.len || rest.s[0] == '.'))
			return true;
	}
	return false;
}
