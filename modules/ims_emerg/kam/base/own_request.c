/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "own_request.h"

#include "apis.h"
#include "params.h"

bool own_request_send(
		const char *method, span_t uri, span_t headers, span_t body)
{
	str name = str_of_span(span_of(method)), target = str_of_span(uri),
		lines = str_of_span(headers), content = str_of_span(body);
	str from = str_of_span(span_of(
			*params.self_uri ? params.self_uri : "sip:ims-emerg@localhost"));
	uac_req_t request = {.method = &name,
			.headers = &lines,
			.body = body.len ? &content : NULL};

	return tm_api.t_request(&request, &target, &target, &from, NULL) >= 0;
}
