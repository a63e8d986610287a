/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "egress.h"

#include "../../rules/lrf_answer.h"
#include "../../sip/charging.h"
#include "../../sip/embedded.h"
#include "../../sip/field.h"
#include "../../sip/geolocation.h"
#include "../../sip/number_params.h"
#include "../base/body_parts.h"
#include "../base/facts.h"
#include "../base/params.h"
#include "../base/whole_body.h"
#include "../state/route_set.h"
#include "call_state.h"
#include "privacy.h"

#define REFERENCE_SCHEMES "http https sip sips pres"

static bool is_in_pstn(const target_text_t *to)
{
	return span_starts(to->uri, "tel:");
}

bool egress_set_target(const call_t *call, sip_msg_t *msg)
{
	const target_text_t *to = &call->current->to;

	return message_set_target(msg,
			is_in_pstn(to) ? to->uri : span_of(call->emergency.urn.text),
			target_next_hop(to));
}

void egress_set_charging(sip_msg_t *msg, span_t vector, span_t icid)
{
	static char buffer[MESSAGE_MAX];
	text_t outgoing = TEXT_ON(buffer);

	charging_write_outgoing(&outgoing, vector, icid, span_of(params.ioi));
	message_set(msg, "P-Charging-Vector", text_span(&outgoing));
}

static unsigned body_wishes(unsigned flags)
{
	return (privacy_hides_location(flags) ? BODY_NO_LOCATION : 0)
		   | (flags & TOKEN_PSAP_IS_IN_PSTN ? BODY_OPTIONAL_LOCATION : 0);
}

void egress_filter(sip_msg_t *msg, unsigned flags)
{
	flags |= privacy_asked_by(msg);
	body_remove_3gpp(msg);
	if(flags & TOKEN_HOP_IS_PSAP) {
		message_remove(msg, "P-Charging-Vector");
		message_remove(msg, "P-Charging-Function-Addresses");
	}
	privacy_edit_headers(msg, flags);
	if(body_wishes(flags))
		body_apply_filter(msg, NULL, body_wishes(flags));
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
 */
static void set_identity(const call_t *call, sip_msg_t *request)
{
	static char buffer[MESSAGE_MAX];
	text_t reference = TEXT_ON(buffer);

	if(!ecscf_state(call)->withheld)
		embedded_copy_uris(&reference, call->current->to.lrf_contact,
				"P-Asserted-Identity", "sip sips tel");
	egress_assert_identity(
			request, reference.len ? text_span(&reference)
								   : span_of(ecscf_state(call)->made_identity));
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
	return body_apply_filter(request, &body, BODY_NO_3GPP | body_wishes(flags))
		   && message_set(request, "Geolocation", text_span(&all));
}

/* TS 24.229 5.11.3 d and f. A caller's "no" to routing stands. */
static void add_location(const call_t *call, sip_msg_t *request, unsigned flags)
{
	static char buffer[MESSAGE_MAX];
	span_t contact = call->current->to.lrf_contact;
	const char *external = ecscf_state(call)->external_location;
	text_t references = TEXT_ON(buffer);
	bool is_by_value =
			contact.len && take_location_by_value(request, contact, flags);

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
		message_set(request, "Geolocation-Routing", SPAN("yes"));
}

void egress_edit_request(call_t *call, sip_msg_t *request)
{
	const target_text_t *to = &call->current->to;
	bool to_psap = !to->ibcf.len && !is_in_pstn(to);
	token_t token = {.flow = flow_of(request),
			.next = call->delivery->address,
			.end = route_set_caller_end(request),
			.flags = (uint8_t)(TOKEN_EMERGENCY
							   | (to_psap ? TOKEN_HOP_IS_PSAP : 0)
							   | (is_in_pstn(to) ? TOKEN_PSAP_IS_IN_PSTN : 0)
							   | ecscf_state(call)->withheld)};
	char buffer[2 * URI_MAX + 16];
	text_t routes = TEXT_ON(buffer);

	target_write_routes(&routes, to);
	message_set(request, "Route", text_span(&routes));
	egress_filter(request, token.flags);
	if(!to_psap)
		egress_set_charging(request,
				message_header(request, "P-Charging-Vector"),
				span_of(call->icid));
	if(!privacy_hides_identity(token.flags))
		set_identity(call, request);
	if(!privacy_hides_location(token.flags))
		add_location(call, request, token.flags);
	route_set_note_previous_hop(&token, request);
	route_set_record(request, &token);
}
