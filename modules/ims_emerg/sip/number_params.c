/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "number_params.h"

#include "field.h"
#include "uri.h"

static size_t separator_length(span_t text)
{
	return span_starts(text, ";") ? 1 : span_starts(text, "%3B") ? 3 : 0;
}

/* Between angle brackets a quote is a character like any other. */
typedef struct
{
	bool is_quoted, is_bracketed;
} place_t;

/* Passes one character, or an escaped one, and returns how long that was. */
static size_t step(span_t text, place_t *place)
{
	char c = text.s[0];

	if(place->is_quoted && c == '\\' && text.len > 1)
		return 2;
	if(c == '"' && !place->is_bracketed)
		place->is_quoted = !place->is_quoted;
	else if(!place->is_quoted && char_in(c, "<>"))
		place->is_bracketed = c == '<';
	return 1;
}

static bool ends_param(span_t text)
{
	return char_in(text.s[0], "@<>,?") || separator_length(text);
}

/* How much of the text is such a parameter, with its separator. */
static size_t claim_length(span_t text, place_t place)
{
	size_t start = separator_length(text), end = start;
	char buffer[32];
	span_t item, name;

	if(!start || place.is_quoted)
		return 0;
	while(end < text.len
			&& (place.is_quoted || !ends_param(span_skip(text, end))))
		end += step(span_skip(text, end), &place);
	item = span_unescape(span_trim((span_t){text.s + start, end - start}),
			buffer, sizeof(buffer));
	name = field_param_name(item);
	return span_is(name, "cpc") || span_is(name, "oli")
						   || span_is(name, "isup-oli")
						   || span_is(name, "verstat")
				   ? end
				   : 0;
}

/* Takes all that stands before the next one. */
static span_t take_clean(span_t *value, place_t *place)
{
	const char *start = value->s;

	while(value->len && !claim_length(*value, *place))
		*value = span_skip(*value, step(*value, place));
	return (span_t){start, (size_t)(value->s - start)};
}

void number_params_remove(text_t *out, span_t value)
{
	place_t place = {0};

	while(value.len) {
		text_add(out, take_clean(&value, &place));
		value = span_skip(value, claim_length(value, place));
	}
}

bool number_params_are_in(span_t value)
{
	take_clean(&value, &(place_t){0});
	return value.len;
}

/* Where the number and its own parameters end; NULL if it is no number. */
static const char *end_of_number(span_t text)
{
	span_t user;
	uri_t uri;

	if(!uri_parse(text, &uri))
		return NULL;
	if(uri.scheme != URI_TEL
			&& !(field_param(uri.params, "user", &user)
					&& span_is(user, "phone")))
		return NULL;
	return span_find(text, SPAN("@")) ? span_find(text, SPAN("@"))
									  : text.s + text.len;
}

static void add_missing(text_t *out, span_t uri, span_t params)
{
	char name[32];
	span_t item;

	while(field_next(&params, ';', &item)) {
		text_printf(&(text_t){name, 0, sizeof(name), false},
				";%.*s=", SPAN_FMT(field_param_name(item)));
		if(!span_holds(uri, name))
			text_printf(out, ";%.*s", SPAN_FMT(item));
	}
}

bool number_params_add(text_t *out, span_t identities, span_t params)
{
	bool has_number = false;
	span_t value;

	while(field_next(&identities, ',', &value)) {
		bool is_bare = !span_find(value, SPAN("<"));
		span_t uri = is_bare ? value : field_uri(value, NULL);
		const char *end = end_of_number(uri);
		span_t head = {value.s, end ? (size_t)(end - value.s) : value.len};

		text_put(out, out->len ? ", " : "");
		text_put(out, is_bare ? "<" : "");
		text_add(out, head);
		if(end)
			add_missing(out, uri, params);
		text_add(out, span_skip(value, head.len));
		text_put(out, is_bare ? ">" : "");
		has_number = has_number || end;
	}
	return has_number && !out->overflow;
}
