/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_publish.h"

#include "../../body/pidf.h"
#include "../../body/pidf_write.h"
#include "../../rules/location_part.h"
#include "../message/facts.h"
#include "../psap/lrf_event.h"
#include "../runtime/params.h"
#include "../send/own_request.h"

static void describe_move(sip_msg_t *request, text_t *headers, text_t *body)
{
	presence_t presence = {facts_location(request, NULL), PIDF_ANONYMOUS,
			"Derived", time(NULL), false, NULL};

	for_each_header(header, request, "P-Access-Network-Info") {
		text_printf(headers, "P-Access-Network-Info: %.*s\r\n",
				SPAN_FMT(header_value(header)));
	}
	if(location_is_usable(presence.location)
			&& (pidf_whole_write(location_part_whole(facts_geolocation(request),
										 facts_parts(request)),
						body)
					|| pidf_write(&presence, body)))
		text_put(headers, "Content-Type: " PIDF_TYPE "\r\n");
}

void lrf_publish(
		lrf_subject_t subject, const char *state, span_t psap, sip_msg_t *moved)
{
	static char header_buffer[MESSAGE_MAX], body_buffer[PIDF_WRITE_MAX];
	text_t headers = TEXT_ON(header_buffer), body = TEXT_ON(body_buffer);
	span_t list = span_of(params.lrf), uri;
	unsigned lrfs = subject.lrfs;

	if(!lrfs)
		return;
	text_printf(&headers,
			"Event: " LRF_EVENT "\r\n" LRF_HEADER ": %.*s;state=%s",
			SPAN_FMT(subject.key), state);
	if(subject.try.len)
		text_printf(&headers, ";try=%.*s", SPAN_FMT(subject.try));
	if(psap.len)
		text_printf(&headers, ";psap=\"%.*s\"", SPAN_FMT(psap));
	text_put(&headers, "\r\n");
	if(moved)
		describe_move(moved, &headers, &body);
	for(; span_next_word(&list, " ", &uri); lrfs >>= 1)
		if(lrfs & 1)
			own_request_send(
					"PUBLISH", uri, text_span(&headers), text_span(&body));
}
