/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "contact.h"

#include "field.h"
#include "uri.h"

#define DEFAULT_EXPIRES 3600
/* Keeps the end within what htable can hold. */
#define MAX_EXPIRES (366L * 24 * 3600)

contact_value_t contact_parse(span_t value, span_t expires)
{
	span_t params;
	contact_value_t contact = {
			field_uri(value, &params), false, DEFAULT_EXPIRES};
	uint64_t seconds;
	uri_t uri;

	/* Without brackets a URI's parameters are the header's. */
	contact.sos = (uri_parse(contact.uri, &uri)
						  && field_param(uri.params, "sos", NULL))
				  || (!span_find(value, SPAN("<"))
						  && field_param(params, "sos", NULL));
	field_param(params, "expires", &expires);
	if(span_to_uint(span_trim(expires), 10, &seconds))
		contact.expires = seconds < MAX_EXPIRES ? (long)seconds : MAX_EXPIRES;
	return contact;
}

size_t contact_rank(span_t list, span_t uris[CONTACT_MAX_RANKED])
{
	double weights[CONTACT_MAX_RANKED];
	size_t count = 0;
	span_t value, params, text;

	while(field_next(&list, ',', &value)) {
		span_t uri = field_uri(value, &params);
		double weight;
		size_t place;
		if(!field_param(params, "q", &text) || !span_to_double(text, &weight))
			weight = 1;
		if(count == CONTACT_MAX_RANKED && weight <= weights[count - 1])
			continue;
		count += count < CONTACT_MAX_RANKED;
		for(place = count - 1; place > 0 && weights[place - 1] < weight;
				place--) {
			weights[place] = weights[place - 1];
			uris[place] = uris[place - 1];
		}
		weights[place] = weight;
		uris[place] = uri;
	}
	return count;
}

long contact_granted(
		const contact_value_t *asked, span_t listed, span_t expires)
{
	span_t value;

	while(field_next(&listed, ',', &value)) {
		contact_value_t contact = contact_parse(value, expires);
		if(contact.sos == asked->sos
				&& uri_same_address(contact.uri, asked->uri))
			return contact.expires;
	}
	return 0;
}
