/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "template.h"

#include "field.h"
#include "uri.h"

#define NAMES "{number}, {code}, {service} and {caller}"

static const char *const names[TEMPLATE_NAMES] = {
		"{number}", "{code}", "{service}", "{caller}"};

/* Takes the name that the text starts with; TEMPLATE_NAMES if there is none. */
static template_name_t take_name(span_t *text)
{
	template_name_t name = 0;

	while(name < TEMPLATE_NAMES && !span_eat(text, names[name]))
		name++;
	return name;
}

static void add_value(text_t *out, span_t value, bool is_quoted)
{
	for(; value.len; value = span_skip(value, 1)) {
		span_t one = {value.s, 1};
		bool is_control = (unsigned char)*one.s < ' ' || *one.s == 0x7f;
		text_put(out, is_quoted && char_in(*one.s, "\"\\") ? "\\" : "");
		if(is_quoted ? !is_control : char_in(*one.s, "+*"))
			text_add(out, one);
		else
			text_add_escaped(out, one);
	}
}

/* False if a value is empty. */
static bool fill(text_t *out, span_t template, const template_values_t *values)
{
	bool is_quoted = false, is_whole = true;

	while(template.len) {
		template_name_t name = take_name(&template);
		size_t len =
				is_quoted && template.len > 1 && *template.s == '\\' ? 2 : 1;
		if(name < TEMPLATE_NAMES) {
			add_value(out, values->value[name], is_quoted);
			is_whole = is_whole && values->value[name].len;
			continue;
		}
		is_quoted ^= *template.s == '"';
		text_add(out, (span_t){template.s, len});
		template = span_skip(template, len);
	}
	return is_whole;
}

bool template_write_uri(
		text_t *out, span_t template, const template_values_t *values)
{
	span_t uri;
	uri_t parts;

	fill(out, template, values);
	uri = text_span(out);
	if(out->overflow)
		return false;
	if(span_starts(uri, "urn:"))
		return uri_is_clean(uri) && span_find(span_skip(uri, 4), SPAN(":"));
	return uri_is_routable(uri, &parts)
		   && (parts.user.len || !span_find(uri, SPAN("@")));
}

bool template_write_header_value(
		text_t *out, span_t template, const template_values_t *values)
{
	span_cut(&template, ":");
	return fill(out, span_trim(template), values) && !out->overflow;
}

static const char *names_fault(span_t template)
{
	while(template.len) {
		if(take_name(&template) < TEMPLATE_NAMES)
			continue;
		if(char_in(*template.s, "{}"))
			return "it has a brace that is not part of " NAMES;
		if(((unsigned char)*template.s < ' ' && *template.s != '\t')
				|| *template.s == 0x7f)
			return "it has a control character";
		template = span_skip(template, 1);
	}
	return NULL;
}

static const template_values_t samples = {
		{{"112", 3}, {"1", 1}, {"sos", 3}, {"+1", 2}}};

const char *template_uri_fault(span_t template)
{
	char buffer[URI_MAX];
	text_t uri = TEXT_ON(buffer);
	const char *fault = names_fault(template);

	return fault || template_write_uri(&uri, template, &samples)
				   ? fault
				   : "it does not make a sip:, sips:, tel: or urn: URI";
}

static bool starts_with_name(span_t text)
{
	span_t rest = text, name = span_cut(&rest, ":");

	return name.len < text.len && span_is_token(span_trim(name));
}

/* Those that a transaction, a dialog or the body's framing rests on. */
static bool is_reserved(span_t name)
{
	char word[32];

	return span_starts(name, "Content-") || name.len == 1
		   || (span_copy(name, word, sizeof(word))
				   && field_has_word(SPAN("Via From To Call-ID CSeq Contact "
										  "Route Record-Route Max-Forwards"),
						   word));
}

static bool is_closed(span_t value)
{
	char closing = '\0';

	for(size_t i = 0; i < value.len; i++) {
		if(closing == '"' && value.s[i] == '\\')
			i++;
		else if(closing && value.s[i] == closing)
			closing = '\0';
		else if(!closing && char_in(value.s[i], "\"<"))
			closing = value.s[i] == '<' ? '>' : '"';
	}
	return !closing;
}

const char *template_header_fault(span_t template)
{
	span_t value = template, name = span_trim(span_cut(&value, ":"));

	if(!starts_with_name(template) || !span_trim(value).len)
		return "it is not \"Name: value\"";
	if(is_reserved(name))
		return "that header cannot be set";
	return is_closed(value) ? names_fault(value)
							: "it has an unclosed quote or bracket";
}

bool template_next_header(span_t *list, span_t *header)
{
	size_t len = 0;

	*list = span_trim(*list);
	while(len < list->len && !char_in(list->s[len], "\r\n")
			&& !(list->s[len] == '|'
					&& starts_with_name(span_skip(*list, len + 1))))
		len++;
	*header = span_trim((span_t){list->s, len});
	*list = span_skip(*list, len + 1);
	return header->len || list->len;
}
