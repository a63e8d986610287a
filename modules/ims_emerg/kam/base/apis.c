/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "apis.h"

#include "message.h"
#include "params.h"

struct tm_binds tm_api;
sl_api_t sl_api;
rr_api_t rr_api;

bool apis_bind(void)
{
	if(!module_loaded("tm") || !module_loaded("sl") || load_tm_api(&tm_api) < 0
			|| sl_load_api(&sl_api) < 0) {
		LM_ERR("the tm and sl modules must be loaded\n");
		return false;
	}
	return !module_loaded("rr") || load_rr_api(&rr_api) == 0;
}

bool apis_watch_responses(sip_msg_t *request, transaction_cb callback)
{
	return request->REQ_METHOD == METHOD_ACK
		   || tm_api.register_tmcb(
					  request, NULL, TMCB_RESPONSE_FWDED, callback, NULL, NULL)
					  > 0;
}

bool apis_send_request(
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

tm_cell_t *apis_transaction(void)
{
	tm_cell_t *t = tm_api.t_gett();

	return t == T_UNDEFINED ? NULL : t;
}
