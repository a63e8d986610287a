/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "responses.h"

#include "../../sip/charging.h"
#include "../runtime/params.h"
#include "privacy.h"

void responses_conceal_psap(sip_msg_t *msg)
{
	message_remove(msg, "P-Asserted-Identity");
	message_remove(msg, "P-Preferred-Identity");
	message_remove(msg, "Remote-Party-ID");
}

span_t responses_rewrite_charging(sip_msg_t *request, sip_msg_t *response)
{
	static char buffer[MESSAGE_MAX];
	span_t vector = message_header(response, "P-Charging-Vector"),
		   asked = message_header(request, "P-Charging-Vector");
	bool has_origin = charging_ioi(asked, "orig-ioi").len;
	text_t outgoing = TEXT_ON(buffer);

	if(vector.len || has_origin) {
		charging_write_response(&outgoing, vector, asked,
				has_origin ? span_of(params.ioi) : SPAN_NONE);
		message_set(response, "P-Charging-Vector", text_span(&outgoing));
	}
	return charging_ioi(vector, "term-ioi");
}

/* TS 24.229 5.1.6.10: this is how a phone that did not know learns that the
 * call is an emergency. Only 112 and 911 are known to every phone. */
static void assert_emergency_number(sip_msg_t *response, span_t dialled)
{
	char buffer[DIAL_NUMBER_MAX + 8];
	text_t identity = TEXT_ON(buffer);
	span_t number = span_is(dialled, "112") || span_is(dialled, "911")
							? dialled
							: span_of(params.emergency_number);

	text_put(&identity, "<tel:");
	text_add(&identity, number);
	text_put(&identity, ">");
	message_add(response, "P-Asserted-Identity", text_span(&identity));
}

span_t responses_edit_for_caller(
		sip_msg_t *request, sip_msg_t *response, span_t dialled)
{
	responses_conceal_psap(response);
	if(response->REPLY_STATUS < 300)
		assert_emergency_number(response, dialled);
	privacy_restore_from(request, response);
	return responses_rewrite_charging(request, response);
}
