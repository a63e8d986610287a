/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_request.h"

#include "../../rules/identity.h"
#include "../../tables/sheet.h"
#include "../call/detection.h"

typedef struct
{
	template_values_t values;
	char number[DIAL_NUMBER_MAX], caller[DIAL_NUMBER_MAX];
} filling_t;

static void prepare(const psap_request_t *request, filling_t *filling)
{
	span_t *value = filling->values.value;

	value[TEMPLATE_NUMBER] =
			detection_number(request->emergency, filling->number);
	value[TEMPLATE_CODE] = request->code;
	value[TEMPLATE_SERVICE] = span_skip(
			span_of(request->emergency->urn.text), strlen("urn:service:"));
	value[TEMPLATE_CALLER] =
			identity_callback_number(request->identities, filling->caller);
}

span_t psap_request_uri(const psap_request_t *request, char buffer[URI_MAX])
{
	const target_text_t *to = request->to;
	text_t uri = text_on(buffer, URI_MAX);
	filling_t filling;

	if(!to->request_uri.len && span_starts(to->uri, "tel:"))
		return to->uri;
	if(!to->request_uri.len)
		return span_of(request->emergency->urn.text);
	prepare(request, &filling);
	if(!template_write_uri(&uri, to->request_uri, &filling.values))
		return to->uri;
	return text_span(&uri);
}

void psap_request_each_header(
		const psap_request_t *request, psap_header_f *visit, void *context)
{
	span_t list = request->to->headers, template;
	filling_t filling;

	if(list.len)
		prepare(request, &filling);
	while(template_next_header(&list, &template)) {
		char name[SHEET_MAX_CELL], buffer[4 * SHEET_MAX_CELL];
		text_t value = TEXT_ON(buffer);
		bool is_whole =
				template_write_header_value(&value, template, &filling.values);
		span_copy(span_trim(span_cut(&template, ":")), name, sizeof(name));
		visit(name, is_whole ? text_span(&value) : SPAN_NONE, context);
	}
}
