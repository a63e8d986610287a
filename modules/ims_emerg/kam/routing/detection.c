/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "detection.h"

#include "core/route.h"

#include "../base/facts.h"
#include "../base/params.h"
#include "../base/stats.h"
#include "../state/live_tables.h"

static struct
{
	uint64_t uri_hash; /* of the Request-URI that the script had set */
	bool is_emergency;
	emergency_t emergency;
} last;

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

const emergency_t *detection_of(sip_msg_t *msg)
{
	uint64_t uri_hash =
			msg->new_uri.s ? span_hash(span_of_str(msg->new_uri), 1) : 0;

	if(!message_is_request(msg)
			|| (msg->REQ_METHOD
					& (METHOD_ACK | METHOD_CANCEL | METHOD_REGISTER)))
		return NULL;
	if(facts_first_use(msg, FACT_EMERGENCY) || last.uri_hash != uri_hash) {
		last.uri_hash = uri_hash;
		last.is_emergency =
				detect(msg, &last.emergency) && !message_tag(msg, "To").len;
	}
	return last.is_emergency ? &last.emergency : NULL;
}

bool detection_run(sip_msg_t *msg)
{
	if(!detection_of(msg))
		return false;
	if(is_route_type(REQUEST_ROUTE) && facts_first_use(msg, FACT_COUNTED))
		stats_count(STAT_detected);
	return true;
}
