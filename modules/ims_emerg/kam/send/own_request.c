/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "own_request.h"

#include "../hops/next_hop.h"
#include "../runtime/params.h"
#include "../state/route_set.h"
#include "long_request.h"

/* The request line and the headers that tm adds, roughly. */
#define OWN_LINES 450

/* What the callback of one request needs, for as long as its transaction lasts.
 */
typedef struct
{
	transaction_cb *on_result;
	void *parameter;
	bool is_moved_to_tcp;
} outcome_t;

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event)
{
	outcome_t *outcome = *event->param;

	if(type == TMCB_REQUEST_SENT && outcome->is_moved_to_tcp) {
		outcome->is_moved_to_tcp = false;
		long_request_watch(t, 0);
	}
	event->param = &outcome->parameter;
	if(type != TMCB_REQUEST_SENT && outcome->on_result)
		outcome->on_result(t, type, event);
	if(type == TMCB_DESTROY)
		shm_free(outcome);
}

static bool should_go_over_tcp(const own_request_t *own, const flow_t *address)
{
	if(OWN_LINES + own->headers.len + own->body.len <= LONG_FOR_UDP)
		return false;
	return strcmp(own->method, "ACK") != 0 && endpoint_at(address).takes_tcp;
}

/* With no memory the request still goes, and nobody hears of its outcome. */
static void ask_for_outcome(uac_req_t *request, const outcome_t *outcome)
{
	outcome_t *kept = shm_malloc(sizeof(*kept));

	if(!kept)
		return;
	*kept = *outcome;
	request->cbp = kept;
	request->cb = on_event;
	request->cb_flags = TMCB_REQUEST_SENT | TMCB_LOCAL_COMPLETED | TMCB_DESTROY;
}

static bool send_in(dlg_t *dialog, flow_t address, const own_request_t *own)
{
	str method = str_of_span(span_of(own->method));
	str headers = str_of_span(own->headers), body = str_of_span(own->body);
	uac_req_t request = {.method = &method,
			.headers = &headers,
			.body = body.len ? &body : NULL,
			.dialog = dialog};
	outcome_t outcome = {
			own->on_result, own->parameter, should_go_over_tcp(own, &address)};
	char buffer[URI_MAX];
	text_t next_hop = TEXT_ON(buffer);
	struct dest_info route;

	if(outcome.is_moved_to_tcp) {
		address.proto = PROTO_TCP;
		if(flow_find_socket(&address, &route))
			dialog->send_sock = route.send_sock;
	}
	flow_write_uri(&next_hop, &address);
	dialog->dst_uri = str_of_span(text_span(&next_hop));
	if(outcome.on_result || outcome.is_moved_to_tcp)
		ask_for_outcome(&request, &outcome);
	return tm_api.t_uac(&request) >= 0;
}

bool own_request_send(
		const char *method, span_t uri, span_t headers, span_t body)
{
	dlg_t dialog = {.loc_seq = {.value = 1, .is_set = 1}};
	flow_t address;

	tm_api.generate_callid(&dialog.id.call_id);
	dialog.rem_uri = dialog.rem_target = str_of_span(uri);
	dialog.loc_uri = str_of_span(span_of(
			*params.self_uri ? params.self_uri : "sip:ims-emerg@localhost"));
	dialog.id.loc_tag = (str)str_init("ims-emerg");
	if(!next_hop_address(uri, &address))
		return false;
	return send_in(&dialog, address,
			&(own_request_t){method, 1, headers, body, NULL, NULL});
}

static span_t next_hop_in(span_t routes, span_t target)
{
	span_t first;

	return field_next(&routes, ',', &first) ? field_uri(first, NULL) : target;
}

static span_t uri_in(sip_msg_t *msg, const char *name)
{
	return field_uri(message_header(msg, name), NULL);
}

bool own_request_in(const own_dialog_t *in, const own_request_t *own)
{
	static char buffer[MESSAGE_MAX];
	text_t headers = TEXT_ON(buffer);
	dlg_t dialog = {.state = DLG_CONFIRMED,
			.id = {.call_id = str_of_span(in->call_id),
					.loc_tag = str_of_span(in->local_tag),
					.rem_tag = str_of_span(in->remote_tag)},
			.loc_uri = str_of_span(in->local_uri),
			.rem_uri = str_of_span(in->remote_uri),
			.rem_target = str_of_span(in->target),
			.loc_seq = {.value = (unsigned)own->cseq, .is_set = 1}};
	own_request_t routed = *own;
	flow_t address;

	if(!in->target.len)
		return false;
	if(!next_hop_address(next_hop_in(in->routes, in->target), &address))
		address = in->fallback;
	text_add(&headers, own->headers);
	if(in->routes.len)
		text_printf(&headers, "Route: %.*s\r\n", SPAN_FMT(in->routes));
	routed.headers = text_span(&headers);
	return send_in(&dialog, address, &routed);
}

bool own_request_along(
		span_t routes, sip_msg_t *response, const own_request_t *own)
{
	own_dialog_t dialog = {.call_id = message_call_id(response),
			.local_uri = uri_in(response, "From"),
			.local_tag = message_tag(response, "From"),
			.remote_uri = uri_in(response, "To"),
			.remote_tag = message_tag(response, "To"),
			.target = uri_in(response, "Contact"),
			.routes = routes,
			.fallback = flow_of(response)};

	return own_request_in(&dialog, own);
}

bool own_request_within(
		sip_msg_t *request, sip_msg_t *response, const own_request_t *own)
{
	return own_request_along(
			route_set_beyond(request, response), response, own);
}

void own_request_expect_dialog(sip_msg_t *request, sip_msg_t *response)
{
	next_hop_expect(next_hop_in(
			route_set_beyond(request, response), uri_in(response, "Contact")));
}
