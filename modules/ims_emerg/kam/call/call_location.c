/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call_location.h"

#include "../../body/pidf.h"
#include "../../body/pidf_whole.h"
#include "../../body/pidf_write.h"
#include "../../rules/location_part.h"
#include "../message/facts.h"
#include "../message/whole_body.h"
#include "../state/live_tables.h"
#include "../state/signing.h"
#include "call.h"

static str xavp_name = str_init("ims_emerg_location");

bool call_location_give(
		const location_t *location, bool is_from_script, span_t document)
{
	given_location_t *given = shm_malloc(sizeof(*given) + document.len + 1);

	if(!given)
		return false;
	given->location = *location;
	given->is_from_script = is_from_script;
	span_copy(document, given->document, document.len + 1);
	if(xavp_add_value(&xavp_name,
			   &(sr_xval_t){.type = SR_XTYPE_SPTR, .v.vptr = given}, NULL))
		return true;
	shm_free(given);
	return false;
}

const given_location_t *call_location_given(void)
{
	const sr_xavp_t *xavp = xavp_get(&xavp_name, NULL);

	return xavp && xavp->val.type == SR_XTYPE_SPTR ? xavp->val.v.vptr : NULL;
}

const location_t *call_location(sip_msg_t *msg, const char **fault)
{
	static const location_t nowhere;
	const given_location_t *given = call_location_given();
	const call_t *call = call_current();
	const location_t *location = &nowhere;

	if(fault)
		*fault = NULL;
	if(given)
		return &given->location;
	if(facts_location_allowed(msg))
		location = facts_location(msg, fault);
	if(fault && call && call->fetch_fault[0])
		*fault = call->fetch_fault;
	return location;
}

estimate_t call_location_estimate(sip_msg_t *msg, const urn_t *urn)
{
	live_tables_t live = live_acquire();
	estimate_t estimate = choose_position(live.tables, urn, facts_access(msg));

	live_release(live);
	return estimate;
}

/* Writes the PIDF-LO that the location came in, with all that it holds. False
 * if it came in none. */
static bool write_original(text_t *out, sip_msg_t *msg)
{
	const given_location_t *given = call_location_given();
	xmlNode *whole = NULL;

	if(given)
		pidf_whole_add(&whole, span_of(given->document));
	else
		whole = location_part_whole(facts_geolocation(msg), facts_parts(msg));
	return pidf_whole_write(whole, out);
}

bool call_location_write(text_t *out, sip_msg_t *msg, const urn_t *urn)
{
	const given_location_t *given = call_location_given();
	location_t location = *call_location(msg, NULL);
	presence_t presence = {
			&location, PIDF_ANONYMOUS, NULL, time(NULL), false, NULL};
	estimate_t estimate;

	if(!location_is_usable(&location)) {
		estimate = call_location_estimate(msg, urn);
		location.shape = estimate.shape;
		presence.method = estimate.method;
		presence.sector = estimate.sector.range ? &estimate.sector : NULL;
	}
	presence.is_estimate = presence.method != NULL;
	if(!location_is_known(&location))
		return false;
	if(presence.is_estimate)
		return pidf_write(&presence, out);
	if(write_original(out, msg))
		return true;
	presence.method = given && given->is_from_script ? "Manual" : "Derived";
	return pidf_write(&presence, out);
}

bool call_location_attach(sip_msg_t *request, const urn_t *urn)
{
	static char buffer[PIDF_WRITE_MAX];
	char id_buffer[64], value_buffer[80];
	text_t document = TEXT_ON(buffer), id = TEXT_ON(id_buffer),
		   value = TEXT_ON(value_buffer);
	part_t part = {.type = SPAN(PIDF_TYPE),
			.whole = SPAN_NONE,
			.headers = SPAN(OPTIONAL_PART_HEADER)};

	if(!location_is_usable(call_location(request, NULL))
			&& !call_location_estimate(request, urn).method)
		return false;
	if(!call_location_write(&document, request, urn))
		return false;
	signing_write_digest(&id, message_call_id(request), SPAN_NONE);
	text_put(&id, "@network.invalid");
	part.id = text_span(&id);
	part.content = text_span(&document);
	if(!body_append(request, &part))
		return false;
	text_printf(&value, "<cid:%s>", id_buffer);
	if(!message_prepend(request, "Geolocation", text_span(&value)))
		return false;
	if(message_header(request, "Geolocation-Routing").len)
		return true;
	return message_replace(request, "Geolocation-Routing", SPAN("yes"));
}
