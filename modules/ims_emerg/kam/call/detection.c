/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "detection.h"

#include "core/route.h"
#include "core/script_cb.h"
#include "core/parser/parse_uri.h"

#include "../../body/pidf.h"
#include "../../body/sms.h"
#include "../../sip/packing.h"
#include "../../tables/numbers.h"
#include "../message/facts.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../state/live_tables.h"

/* The result for the request being handled. */
static struct
{
	uint64_t uri_hash; /* of the Request-URI that the script had set */
	bool is_emergency;
	emergency_t emergency;
} last;

static detection_describe_f *describe_caller;

void detection_use_registrations(detection_describe_f *describe)
{
	describe_caller = describe;
}

static origin_t get_origin(void *msg)
{
	origin_t origin = {.access = facts_access(msg)};

	if(describe_caller)
		describe_caller(msg, &origin);
	return origin;
}

bool detection_is_roaming(sip_msg_t *msg)
{
	origin_t origin = {.access = facts_access(msg)};

	if(origin.access->cell_rank == PANI_LAST_CELL)
		origin = get_origin(msg);
	return detect_roaming(&params.home, &origin);
}

void detection_forget(void)
{
	last.uri_hash = ~(uint64_t)0;
}

static bool detect_uri(sip_msg_t *msg, span_t uri, emergency_t *call)
{
	live_tables_t live = live_acquire();
	bool found = detect_emergency(
			live.tables, uri, &params.home, get_origin, msg, call);

	live_release(live);
	return found;
}

/* The phone's own Request-URI says whether it marked the call. One that the
 * script has set may name another service, or make the call an emergency. */
static bool detect(sip_msg_t *msg, emergency_t *call)
{
	bool found =
			detect_uri(msg, span_of_str(msg->first_line.u.request.uri), call);
	emergency_t rewritten;

	if(!msg->new_uri.s
			|| !detect_uri(msg, span_of_str(msg->new_uri), &rewritten))
		return found;
	if(!found)
		*call = rewritten;
	call->marked = found && call->marked;
	call->urn = rewritten.urn;
	return true;
}

const emergency_t *detection_of(sip_msg_t *msg)
{
	uint64_t uri_hash =
			msg->new_uri.s ? span_hash(span_of_str(msg->new_uri), 1) : 0;

	if(!message_is_request(msg))
		return NULL;
	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL | METHOD_REGISTER))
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
	const emergency_t *emergency = detection_of(msg);

	if(!emergency) {
		CALL_DBG(msg, "it is no emergency request");
		return false;
	}
	CALL_DBG(msg, "it is %s emergency request for %s",
			emergency->marked ? "a marked" : "an unmarked",
			emergency->urn.text);
	if(is_route_type(REQUEST_ROUTE) && facts_first_use(msg, FACT_COUNTED))
		stats_count(STAT_detected);
	return true;
}

bool detection_is_of_call(sip_msg_t *msg)
{
	emergency_t unused;

	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL))
		return detect_uri(
				msg, span_of_str(msg->first_line.u.request.uri), &unused);
	return detection_of(msg) != NULL;
}

/* A MESSAGE's SMS part; NULL if it has none. It is NULL too if any part but a
 * location stands beside it, since the SMS could then be a cover for another
 * message. */
static const part_t *lone_sms_part(sip_msg_t *msg)
{
	const parts_t *parts;
	const part_t *sms;

	if(msg->REQ_METHOD != METHOD_MESSAGE)
		return NULL;
	parts = facts_parts(msg);
	sms = multipart_find(parts, SMS_TYPE);
	if(!sms || parts->truncated)
		return NULL;
	for(size_t i = 0; i < parts->count; i++)
		if(&parts->part[i] != sms && !part_has_type(&parts->part[i], PIDF_TYPE))
			return NULL;
	return sms;
}

sms_kind_t detection_of_sms(sip_msg_t *msg)
{
	const part_t *sms = lone_sms_part(msg);
	char number[DIAL_NUMBER_MAX], buffer[512];
	text_t plain = TEXT_ON(buffer);
	emergency_t unused;
	span_t rp;

	if(!sms)
		return SMS_NONE;
	rp = packing_undo(sms->content, &plain) ? text_span(&plain) : sms->content;
	if(sms_is_report(rp))
		return SMS_REPORT;
	if(sms_parse_destination(rp, number)
			&& detect_uri(msg, span_of(number), &unused))
		return SMS_TO_EMERGENCY_NUMBER;
	return SMS_OTHER;
}

/* tm makes no transaction for a Request-URI that it cannot parse, not even for
 * the CANCEL. */
static int mend_uri(sip_msg_t *msg, unsigned flags, void *unused)
{
	str sent = msg->first_line.u.request.uri;
	struct sip_uri parsed;
	emergency_t call;

	if(span_starts(span_of_str(sent), "sip")
			|| parse_uri(sent.s, sent.len, &parsed) >= 0)
		return 1;
	if(detect_uri(msg, span_of_str(sent), &call)) {
		CALL_DBG(msg, "Kamailio cannot parse its Request-URI, which becomes %s",
				call.urn.text);
		message_set_target(msg, span_of(call.urn.text), SPAN_NONE);
	}
	return 1;
}

bool detection_init(void)
{
	return register_script_cb(mend_uri, PRE_SCRIPT_CB | REQUEST_CB, NULL) == 0;
}

span_t detection_number(const emergency_t *call, char number[DIAL_NUMBER_MAX])
{
	live_tables_t live = live_acquire();

	span_copy(span_of(call->number), number, DIAL_NUMBER_MAX);
	if(!number[0] && !numbers_find_by_service(live.tables, call->urn, number))
		span_copy(span_of(params.emergency_number), number, DIAL_NUMBER_MAX);
	live_release(live);
	return span_of(number);
}
