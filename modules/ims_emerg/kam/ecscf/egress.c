/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "egress.h"

#include "../../rules/lrf_answer.h"
#include "../../sip/charging.h"
#include "../../sip/embedded.h"
#include "../../sip/field.h"
#include "../../sip/geolocation.h"
#include "../../sip/number_params.h"
#include "../call/call_location.h"
#include "../message/body_parts.h"
#include "../message/facts.h"
#include "../message/whole_body.h"
#include "../psap/psap_request.h"
#include "../runtime/params.h"
#include "../state/route_set.h"
#include "call_state.h"
#include "privacy.h"

#define REFERENCE_SCHEMES "http https sip sips pres"

static bool is_in_pstn(const target_text_t *to)
{
	return span_starts(to->uri, "tel:");
}

static psap_request_t request_for(const call_t *call, sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	const ecscf_state_t *state = ecscf_state(call);
	const target_text_t *to = &call->current->to;
	text_t identities = TEXT_ON(buffer);

	if((to->request_uri.len || to->headers.len)
			&& !privacy_hides_identity(state->withheld)) {
		text_put(&identities, state->made_identity);
		message_header_list(msg, "P-Asserted-Identity", &identities);
	}
	return (psap_request_t){
			to, &call->emergency, span_of(call->code), text_span(&identities)};
}

bool egress_set_target(const call_t *call, sip_msg_t *msg)
{
	psap_request_t request = request_for(call, msg);

	return message_set_target(msg,
			psap_request_uri(&request, (char[URI_MAX]){0}),
			target_next_hop(request.to));
}

/* A caller's own would pass for ours. The network's word for who it is stays.
 */
static void clear_header(const char *name, span_t value, void *request)
{
	if(value.len || !span_is(span_of(name), "P-Asserted-Identity"))
		message_replace(request, name, SPAN_NONE);
}

static void add_header(const char *name, span_t value, void *request)
{
	message_add(request, name, value);
}

static void add_headers(const call_t *call, sip_msg_t *msg)
{
	psap_request_t request = request_for(call, msg);

	psap_request_each_header(&request, clear_header, msg);
	psap_request_each_header(&request, add_header, msg);
}

void egress_set_charging(sip_msg_t *msg, span_t vector, span_t icid)
{
	static char buffer[MESSAGE_MAX];
	text_t outgoing = TEXT_ON(buffer);

	charging_write_outgoing(&outgoing, vector, icid, span_of(params.ioi));
	message_set(msg, "P-Charging-Vector", text_span(&outgoing));
}

/* A MESSAGE or an INFO would be nothing without its body. */
static unsigned body_wishes(const sip_msg_t *msg, unsigned flags)
{
	bool is_for_sdp = !message_is_request(msg)
					  || (msg->REQ_METHOD
							  & (METHOD_INVITE | METHOD_UPDATE | METHOD_PRACK
									  | METHOD_ACK));

	if(flags & TOKEN_NO_MULTIPART)
		return BODY_NO_LOCATION | (is_for_sdp ? BODY_SDP_ALONE : 0);
	return (privacy_hides_location(flags) ? BODY_NO_LOCATION : 0)
		   | (flags & TOKEN_PSAP_IS_IN_PSTN ? BODY_OPTIONAL_LOCATION : 0);
}

/* True if some are left. */
static bool drop_values_for_parts(sip_msg_t *msg, const char *name)
{
	static char buffers[2][MESSAGE_MAX];
	text_t all = TEXT_ON(buffers[0]), kept = TEXT_ON(buffers[1]);
	span_t values = message_header_list(msg, name, &all), value;

	while(field_next(&values, ',', &value))
		if(!span_starts(field_uri(value, NULL), "cid:"))
			text_printf(&kept, "%s%.*s", kept.len ? ", " : "", SPAN_FMT(value));
	message_replace(msg, name, text_span(&kept));
	return kept.len;
}

static void drop_references(sip_msg_t *msg, unsigned flags)
{
	if(body_wishes(msg, flags) & BODY_SDP_ALONE)
		drop_values_for_parts(msg, "Call-Info");
	if((flags & TOKEN_NO_GEOLOCATION) || privacy_hides_location(flags)
			|| !drop_values_for_parts(msg, "Geolocation")) {
		message_remove(msg, "Geolocation");
		message_remove(msg, "Geolocation-Routing");
	}
}

void egress_filter(sip_msg_t *msg, unsigned flags)
{
	flags |= privacy_asked_by(msg);
	body_remove_3gpp(msg);
	if(flags & TOKEN_HAS_REFERENCE)
		message_remove(msg, "P-Asserted-Identity");
	if(flags & TOKEN_HOP_IS_PSAP) {
		message_remove(msg, "P-Charging-Vector");
		message_remove(msg, "P-Charging-Function-Addresses");
	}
	if(body_wishes(msg, flags))
		body_apply_filter(msg, NULL, body_wishes(msg, flags));
	if(flags & TOKEN_NO_MULTIPART)
		drop_references(msg, flags);
	privacy_edit_headers(msg, flags);
}

void egress_assert_identity(sip_msg_t *request, span_t identities)
{
	static char buffers[2][MESSAGE_MAX];
	text_t own = TEXT_ON(buffers[0]), marked = TEXT_ON(buffers[1]);
	char buffer[256];
	text_t marks = TEXT_ON(buffer);

	if(*params.cpc)
		text_printf(&marks, "cpc=%s;", params.cpc);
	if(*params.oli)
		text_printf(&marks, "oli=%s", params.oli);
	if(marks.len
			&& number_params_add(&marked,
					identities.len ? identities
								   : message_header_list(request,
										   "P-Asserted-Identity", &own),
					text_span(&marks)))
		identities = text_span(&marked);
	if(identities.len)
		message_set(request, "P-Asserted-Identity", identities);
}

/* TS 24.229 5.11.3 c. With a reference number a PSAP can ask for the location.
 * Gives a token's flags.
 */
static unsigned set_identity(const call_t *call, sip_msg_t *request)
{
	static char buffer[MESSAGE_MAX];
	text_t reference = TEXT_ON(buffer);

	if(!ecscf_state(call)->withheld)
		embedded_copy_uris(&reference, call->current->to.lrf_contact,
				"P-Asserted-Identity", "sip sips tel");
	if(reference.len && call->current->form.gets_both_identities) {
		if(ecscf_state(call)->made_identity[0])
			text_printf(&reference, ",%s", ecscf_state(call)->made_identity);
		message_header_list(request, "P-Asserted-Identity", &reference);
	}
	egress_assert_identity(
			request, reference.len ? text_span(&reference)
								   : span_of(ecscf_state(call)->made_identity));
	return reference.len && !call->current->form.gets_both_identities
				   ? TOKEN_HAS_REFERENCE
				   : 0;
}

/* Of the caller's own values, those that still lead somewhere. */
static void keep_geolocation(
		text_t *out, sip_msg_t *request, const part_t *body, span_t added)
{
	span_t values = facts_geolocation(request), value;
	parts_t parts;

	multipart_parse(body->type, SPAN_NONE, body->content, &parts);
	while(field_next(&values, ',', &value)) {
		span_t uri = field_uri(value, NULL);
		bool leads = !span_starts(uri, "cid:");

		for(size_t i = 0; i < parts.count; i++)
			leads = leads || geolocation_names_part(value, &parts.part[i]);
		if(leads && !span_find(added, uri))
			text_printf(out, "%.*s, ", SPAN_FMT(value));
	}
}

static bool take_location_by_value(
		sip_msg_t *request, span_t contact, unsigned flags)
{
	static char buffers[2][MESSAGE_MAX];
	text_t added = TEXT_ON(buffers[0]), all = TEXT_ON(buffers[1]);
	part_t body;

	embedded_copy_uris(
			&added, contact, "Geolocation", "cid " REFERENCE_SCHEMES);
	if(!added.len || !lrf_answer_allows_routing(contact)
			|| !lrf_answer_read_body(contact, body_sdp(request).len, &body))
		return false;
	keep_geolocation(&all, request, &body, text_span(&added));
	text_add(&all, text_span(&added));
	return body_apply_filter(
				   request, &body, BODY_NO_3GPP | body_wishes(request, flags))
		   && message_set(request, "Geolocation", text_span(&all));
}

/* An estimate would stand before a location URI that has not been fetched. */
static bool lacks_location(const call_t *call, sip_msg_t *request)
{
	return call->current->form.location == PSAP_LOCATION_ADD
		   && !location_is_usable(facts_location(request, NULL))
		   && (call_location_given() || call->fetch_fault[0]
				   || !geolocation_has_reference(facts_geolocation(request)));
}

/* TS 24.229 5.11.3 d and f. A caller's "no" to routing stands. */
static void add_location(const call_t *call, sip_msg_t *request, unsigned flags)
{
	static char buffer[MESSAGE_MAX];
	span_t contact = call->current->to.lrf_contact;
	const char *external = ecscf_state(call)->external_location;
	text_t references = TEXT_ON(buffer);
	bool takes_body = !(flags & TOKEN_NO_MULTIPART),
		 is_by_value = takes_body && contact.len
					   && take_location_by_value(request, contact, flags);

	if(takes_body && !is_by_value && lacks_location(call, request))
		call_location_attach(request, &call->emergency.urn);
	if(contact.len && !is_by_value)
		embedded_copy_uris(
				&references, contact, "Geolocation", REFERENCE_SCHEMES);
	if(external && !span_find(text_span(&references), span_of(external)))
		text_printf(&references, "%s%s", references.len ? ", " : "", external);
	message_add(request, "Geolocation", text_span(&references));
	if(!is_by_value && !references.len)
		return;
	if(!message_header(request, "Geolocation").len
			|| (lrf_answer_allows_routing(contact)
					&& !message_header(request, "Geolocation-Routing").len))
		message_replace(request, "Geolocation-Routing", SPAN("yes"));
}

static unsigned form_flags(const attempt_t *attempt)
{
	if(attempt->form.location == PSAP_LOCATION_NONE)
		return TOKEN_NO_MULTIPART | TOKEN_NO_GEOLOCATION;
	return attempt->gets_sdp_alone ? TOKEN_NO_MULTIPART : 0;
}

void egress_edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	bool to_psap = !to->ibcf.len && !is_in_pstn(to);
	token_t token = {.flow = flow_of(request),
			.next = call->delivery->address,
			.end = route_set_caller_end(request),
			.flags = (TOKEN_EMERGENCY | form_flags(call->current)
					  | (to_psap ? TOKEN_HOP_IS_PSAP : 0)
					  | (is_in_pstn(to) ? TOKEN_PSAP_IS_IN_PSTN : 0)
					  | ecscf_state(call)->withheld)};
	char buffer[2 * URI_MAX + 16];
	text_t routes = TEXT_ON(buffer);

	target_write_routes(&routes, to);
	message_set(request, "Route", text_span(&routes));
	message_remove(request, DEADLINE_HEADER);
	egress_filter(request, token.flags);
	if(!to_psap)
		egress_set_charging(request,
				message_header(request, "P-Charging-Vector"),
				span_of(call->icid));
	if(!privacy_hides_identity(token.flags))
		token.flags |= set_identity(call, request);
	if(!privacy_hides_location(token.flags)
			&& !(token.flags & TOKEN_NO_GEOLOCATION))
		add_location(call, request, token.flags);
	add_headers(call, request);
	ecscf_state(call)->can_send_less = body_is_more_than_sdp(request);
	route_set_note_previous_hop(&token, request);
	ecscf_state(call)->tokens.hop_is_callers = true;
	route_set_record(request, &token, &ecscf_state(call)->tokens);
}
