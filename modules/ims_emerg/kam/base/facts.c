/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "facts.h"

#include "core/route.h"

#include "../../rules/location_part.h"
#include "../state/live_tables.h"
#include "params.h"
#include "stats.h"

enum
{
	KNOWN_EMERGENCY = 1,
	KNOWN_ACCESS = 2,
	KNOWN_PARTS = 4,
	KNOWN_LOCATION = 8,
	KNOWN_COUNTED = 16
};

static struct
{
	/* A failure route's copy has another id and buffer, and msg_apply_changes()
	 * another length. */
	unsigned id, len;
	int pid;
	const char *buf;
	unsigned known;
	uint64_t uri_hash; /* of the Request-URI that the script had set */
	bool is_emergency;
	emergency_t emergency;
	access_t access;
	parts_t parts;
	location_t location;
	const char *location_fault;
} facts;

/* True the first time that it is asked for this message. */
static bool is_new(const sip_msg_t *msg, unsigned what)
{
	bool fresh;

	if(facts.id != msg->id || facts.pid != msg->pid || facts.buf != msg->buf
			|| facts.len != msg->len) {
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

const access_t *facts_access(sip_msg_t *msg)
{
	if(!is_new(msg, KNOWN_ACCESS))
		return &facts.access;
	facts.access = (access_t){0};
	for_each_header(header, msg, "P-Access-Network-Info") {
		pani_parse(
				header_value(header), params.network_provided, &facts.access);
	}
	for_each_header(header, msg, "Cellular-Network-Info") {
		pani_parse_last_cell(header_value(header), &facts.access);
	}
	return &facts.access;
}

static const access_t *get_access(void *msg)
{
	return facts_access(msg);
}

/* What the phone sent says whether it knew. A Request-URI that the script has
 * set names the service. */
static bool detect(sip_msg_t *msg, emergency_t *call)
{
	live_tables_t live = live_acquire();
	bool found = detect_emergency(live.tables,
			span_of_str(msg->first_line.u.request.uri), &params.home,
			get_access, msg, call);
	emergency_t rewritten;

	if(msg->new_uri.s
			&& detect_emergency(live.tables, span_of_str(msg->new_uri),
					&params.home, get_access, msg, &rewritten)) {
		if(!found)
			*call = rewritten;
		call->marked = found && call->marked;
		call->urn = rewritten.urn;
		found = true;
	}
	live_release(live);
	return found;
}

const emergency_t *facts_emergency(sip_msg_t *msg)
{
	uint64_t uri_hash =
			msg->new_uri.s ? span_hash(span_of_str(msg->new_uri), 1) : 0;

	if(!message_is_request(msg)
			|| (msg->REQ_METHOD
					& (METHOD_ACK | METHOD_CANCEL | METHOD_REGISTER)))
		return NULL;
	if(is_new(msg, KNOWN_EMERGENCY) || facts.uri_hash != uri_hash) {
		facts.uri_hash = uri_hash;
		facts.is_emergency =
				detect(msg, &facts.emergency) && !message_tag(msg, "To").len;
	}
	return facts.is_emergency ? &facts.emergency : NULL;
}

bool facts_detect(sip_msg_t *msg)
{
	if(!facts_emergency(msg))
		return false;
	if(is_route_type(REQUEST_ROUTE) && is_new(msg, KNOWN_COUNTED))
		stats_count(STAT_detected);
	return true;
}

const parts_t *facts_parts(sip_msg_t *msg)
{
	if(is_new(msg, KNOWN_PARTS))
		multipart_parse(message_header(msg, "Content-Type"),
				message_header(msg, "Content-ID"), message_body(msg),
				&facts.parts);
	return &facts.parts;
}

/* RFC 6442 4.2: without a "yes" the answer is no. */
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
	if(is_new(msg, KNOWN_LOCATION))
		location_part_read(facts_geolocation(msg), facts_parts(msg),
				&facts.location, &facts.location_fault);
	if(cause)
		*cause = facts.location_fault;
	return &facts.location;
}
