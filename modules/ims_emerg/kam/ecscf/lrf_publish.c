/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lrf_publish.h"

#include "../../body/pidf.h"
#include "../../body/pidf_write.h"
#include "../base/facts.h"
#include "../base/params.h"
#include "../routing/lrf_event.h"
#include "../routing/own_request.h"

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

void lrf_publish(span_t key, const char *state, span_t psap, sip_msg_t *moved)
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
	own_request_send("PUBLISH", span_of(params.lrf), text_span(&headers),
			text_span(&body));
}
