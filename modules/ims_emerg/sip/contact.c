/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "contact.h"

#include "field.h"
#include "uri.h"

#define DEFAULT_EXPIRES 3600
/* Keeps the end within what htable can hold. */
#define MAX_EXPIRES (366L * 24 * 3600)

contact_t contact_parse(span_t value, span_t expires)
{
	span_t params;
	contact_t contact = {field_uri(value, &params), false, DEFAULT_EXPIRES};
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

long contact_granted(const contact_t *asked, span_t listed, span_t expires)
{
	span_t value;

	while(field_next(&listed, ',', &value)) {
		contact_t contact = contact_parse(value, expires);
		if(contact.sos == asked->sos
				&& uri_same_address(contact.uri, asked->uri))
			return contact.expires;
	}
	return 0;
}
