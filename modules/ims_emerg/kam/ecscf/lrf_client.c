/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_client.h"

#include "../../body/pidf.h"
#include "../../body/pidf_write.h"
#include "../../sip/contact.h"
#include "../base/facts.h"
#include "../base/params.h"
#include "../base/stats.h"
#include "../lrf/sip_server.h"
#include "../routing/lookup.h"
#include "../routing/psap_choice.h"
#include "route.h"
#include "sessions.h"

/* tm restarts its timer at each provisional response, which must not move the
 * deadline. */
static void keep_deadline(tm_cell_t *t, int type, struct tmcb_params *event)
{
	call_t *call = call_current();

	if(call && call_is_in_lookup(call) && event->code < 200)
		t->fr_inv_timeout = MS_TO_TICKS((ticks_t)lookup_time_left(call)) + 1;
}

bool lrf_client_ask(sip_msg_t *msg)
{
	call_t *call = *params.lrf ? ecscf_call(msg) : NULL;
	int left = call ? lookup_time_left(call) : 0;

	if(!left || !call_begin_lookup(call, msg, "lrf", span_of(params.lrf), left))
		return false;
	stats_count(STAT_lookups);
	/* Until it says otherwise: an LRF that is only slow may still lease
	 * numbers. */
	sessions_key(message_call_id(msg), message_tag(msg, "From"), call->lrf_key);
	tm_api.register_tmcb(
			msg, NULL, TMCB_RESPONSE_IN, keep_deadline, NULL, NULL);
	return message_set_target(
			msg, span_of(call->emergency.urn.text), span_of(params.lrf));
}

bool lrf_client_take_answer(sip_msg_t *msg)
{
	call_t *call = call_current();
	sip_msg_t *response;
	int status;

	if(!call || !call_is_in_lookup(call))
		return false;
	response = call_end_hop(call, &status);
	if(response
			&& !field_has_word(
					message_header(response, "Allow-Events"), LRF_EVENT))
		call->lrf_key[0] = '\0';
	if(response && status / 100 == 3
			&& choice_add_contacts(call, response, NULL, CONTACT_MAX_RANKED)) {
		choice_set_source(call, SOURCE_LRF, params.lrf);
		return true;
	}
	stats_count(STAT_lookup_failures);
	LM_WARN("call %s: the LRF named no PSAP (status %d)\n",
			PRINTABLE(message_call_id(msg)), status);
	return false;
}

static void describe_move(sip_msg_t *request, text_t *headers, text_t *body)
{
	presence_t presence = {facts_location(request, NULL),
			"pres:anonymous@anonymous.invalid", "", time(NULL)};

	for_each_header(header, request, "P-Access-Network-Info") {
		text_printf(headers, "P-Access-Network-Info: %.*s\r\n",
				SPAN_FMT(header_value(header)));
	}
	if(location_is_known(presence.location) && pidf_write(&presence, body))
		text_put(headers, "Content-Type: " PIDF_TYPE "\r\n");
}

void lrf_client_notify(
		span_t key, const char *state, span_t psap, sip_msg_t *moved)
{
	static char header_buffer[MESSAGE_MAX], body_buffer[PIDF_WRITE_MAX];
	text_t headers = TEXT_ON(header_buffer), body = TEXT_ON(body_buffer);

	if(!key.len || !*params.lrf)
		return;
	text_printf(&headers,
			"Event: " LRF_EVENT "\r\n" LRF_HEADER ": %.*s;state=%s",
			SPAN_FMT(key), state);
	if(psap.len)
		text_printf(&headers, ";psap=\"%.*s\"", SPAN_FMT(psap));
	text_put(&headers, "\r\n");
	if(moved)
		describe_move(moved, &headers, &body);
	apis_send_request("PUBLISH", span_of(params.lrf), text_span(&headers),
			text_span(&body));
}
