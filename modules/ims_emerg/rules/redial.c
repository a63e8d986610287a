/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "redial.h"

#include "../sip/field.h"
#include "identity.h"

/* Anyone who is called could answer with a 380, and so make the caller ring the
 * police. */
redial_t redial_judge(const ims3gpp_t *body, span_t asserted, span_t pcscf)
{
	span_t type = span_of(body->type);

	if(!identity_match(pcscf, asserted).len)
		return REDIAL_NO;
	if(span_is(type, "ims-emergency"))
		return REDIAL_REGISTER_FIRST;
	if(!span_is(type, "emergency"))
		return REDIAL_NO;
	return span_is(span_of(body->action), "emergency-registration")
				   ? REDIAL_REGISTER_FIRST
				   : REDIAL_CALL;
}

void redial_choose_service(span_t contacts, urn_t *service)
{
	span_t contact;
	urn_t named;

	while(field_next(&contacts, ',', &contact)) {
		if(urn_parse(field_uri(contact, NULL), &named)
				&& !urn_is_test(&named)) {
			*service = named;
			return;
		}
	}
	if(!service->text[0])
		*service = (urn_t){URN_SOS};
}
