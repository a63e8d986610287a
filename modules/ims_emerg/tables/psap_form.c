/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_form.h"

#include "../sip/template.h"
#include "values.h"

enum
{
	REQUEST_URI,
	HEADERS,
	LOCATION,
	IDENTITY,
	MAX_CALLS
};

static void check_template(loader_t *loader, const char *column,
		span_t template, const char *fault)
{
	if(fault)
		loader_error(
				loader, "%s \"%s\": %s", column, PRINTABLE(template), fault);
}

/* Its place among the words. An empty cell is the first. */
static unsigned read_word(
		loader_t *loader, const char *column, span_t cell, const char *words)
{
	span_t rest = span_of(words), word;

	for(unsigned place = 0; span_next_word(&rest, ", ", &word); place++)
		if(!cell.len || span_equals_ignoring_case(cell, word))
			return place;
	return loader_error(loader, "%s \"%s\" is not one of: %s", column,
			PRINTABLE(cell), words);
}

void psap_form_read(loader_t *loader, const span_t *cells, psap_form_t *form,
		psap_templates_t *templates)
{
	span_t headers = cells[HEADERS], header;
	uint64_t max_calls = 0;

	if(cells[REQUEST_URI].len)
		check_template(loader, "sip_request_uri", cells[REQUEST_URI],
				template_uri_fault(cells[REQUEST_URI]));
	while(template_next_header(&headers, &header))
		check_template(
				loader, "sip_headers", header, template_header_fault(header));
	templates->request_uri = loader_string(loader, cells[REQUEST_URI]);
	templates->headers = loader_string(loader, cells[HEADERS]);
	form->location = read_word(
			loader, "sip_location", cells[LOCATION], "pass, add, none");
	form->gets_both_identities = read_word(
			loader, "sip_identity", cells[IDENTITY], "reference, both");

	loader->is_lenient = true;
	if(cells[MAX_CALLS].len
			&& value_integer(loader, "max_calls", cells[MAX_CALLS], UINT32_MAX,
					&max_calls))
		form->max_calls = (uint32_t)max_calls;
	loader->is_lenient = false;
}
