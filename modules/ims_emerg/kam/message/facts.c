/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "facts.h"

#include "core/xavp.h"

#include "../../rules/location_part.h"
#include "../runtime/params.h"

static struct
{
	/* Which message the facts are of. The copy that a failure route gets has
	 * another id and buffer, and msg_apply_changes() changes the length. */
	unsigned id, len;
	int pid;
	const char *buf;
	unsigned known; /* a fact_t for each that has been worked out */
	access_t access;
	parts_t parts;
	location_t location;
	const char *location_fault;
} facts;

static bool are_facts_of(const sip_msg_t *msg)
{
	if(facts.id != msg->id || facts.pid != msg->pid)
		return false;
	return facts.buf == msg->buf && facts.len == msg->len;
}

bool facts_first_use(const sip_msg_t *msg, fact_t what)
{
	bool fresh;

	if(!are_facts_of(msg)) {
		facts.id = msg->id;
		facts.pid = msg->pid;
		facts.buf = msg->buf;
		facts.len = msg->len;
		facts.known = 0;
	}
	fresh = !(facts.known & what);
	facts.known |= what;
	return fresh;
}

static str access_name = str_init("ims_emerg_access");

bool facts_set_network_access(span_t entry)
{
	facts.known &= ~(unsigned)FACT_ACCESS;
	return xavp_add_value(&access_name,
			&(sr_xval_t){.type = SR_XTYPE_STR, .v.s = str_of_span(entry)},
			NULL);
}

span_t facts_network_access(void)
{
	const sr_xavp_t *xavp = xavp_get(&access_name, NULL);

	if(!xavp || xavp->val.type != SR_XTYPE_STR)
		return SPAN_NONE;
	return span_of_str(xavp->val.v.s);
}

const access_t *facts_access(sip_msg_t *msg)
{
	if(!facts_first_use(msg, FACT_ACCESS))
		return &facts.access;
	facts.access = (access_t){0};
	pani_parse(facts_network_access(), true, &facts.access);
	for_each_header(header, msg, "P-Access-Network-Info") {
		pani_parse(
				header_value(header), params.network_provided, &facts.access);
	}
	for_each_header(header, msg, "Cellular-Network-Info") {
		pani_parse_last_cell(header_value(header), &facts.access);
	}
	return &facts.access;
}

const parts_t *facts_parts(sip_msg_t *msg)
{
	if(facts_first_use(msg, FACT_PARTS))
		multipart_parse(message_header(msg, "Content-Type"),
				message_header(msg, "Content-ID"), message_body(msg),
				&facts.parts);
	return &facts.parts;
}

/* RFC 6442 4.2: a missing Geolocation-Routing means "no". */
bool facts_location_allowed(sip_msg_t *msg)
{
	return !params.geolocation_routing
		   || span_is(field_head(message_header(msg, "Geolocation-Routing")),
				   "yes");
}

span_t facts_geolocation(sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	text_t list = TEXT_ON(buffer);

	return message_header_list(msg, "Geolocation", &list);
}

const location_t *facts_location(sip_msg_t *msg, const char **cause)
{
	if(facts_first_use(msg, FACT_LOCATION))
		location_part_read(facts_geolocation(msg), facts_parts(msg),
				&facts.location, &facts.location_fault);
	if(cause)
		*cause = facts.location_fault;
	return &facts.location;
}
