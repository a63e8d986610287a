/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lookup.h"

#include "../../rules/url.h"
#include "../../sip/geolocation.h"
#include "../call/call_location.h"
#include "../call/call_open.h"
#include "../http/client.h"
#include "../message/facts.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "psap_choice.h"

#define MAX_LOCATION_URIS 4

int lookup_time_left(call_t *call, sip_msg_t *msg)
{
	long left;

	if(!call->lookups_end)
		call->lookups_end =
				clock_ms()
				+ call_time_for_lookup(
						call, msg, params.lookup_timeout, USUAL_LOOKUP_TIMEOUT);
	left = call->lookups_end - clock_ms();
	return left >= LOOKUP_SHORTEST ? (int)left : 0;
}

static void take_result(call_t *call, sip_msg_t *msg, const job_t *job)
{
	if(job->kind == JOB_LOCATION)
		call_location_give(&job->subject.location, false,
				job->document.len ? job->document : SPAN_NONE);
	for(size_t i = 0; i < job->uris.count; i++) {
		attempt_t *attempt = choice_add_named(
				call, msg, NULL, span_of(job->uris.uri[i]), SPAN_NONE);

		if(!attempt)
			continue;
		if(job->uris.is_default)
			attempt->tier = TIER_SERVER_DEFAULT;
		choice_set_source(call, SOURCE_LOST, job->uris.uri[0]);
	}
}

static void note_fault(
		call_t *call, sip_msg_t *msg, job_kind_t kind, const char *fault)
{
	text_t text = TEXT_ON(call->fetch_fault);

	stats_count(STAT_lookup_failures);
	if(kind == JOB_LOCATION)
		text_printf(&text, "fetching it failed: %s", fault);
	else
		LOG_LIMITED(LOG_LOOKUP, LM_WARN,
				"call %s: the LoST lookup failed: %s\n",
				PRINTABLE(message_call_id(msg)), fault);
}

static void hand_over(sip_msg_t *msg, const void *result)
{
	const job_t *job = result;
	call_t *call = call_current();

	if(!call)
		return;
	CALL_DBG(msg, "the lookup has ended: %s",
			job->fault[0] ? PRINTABLE(span_of(job->fault)) : "it succeeded");
	call_end_lookup(call, !job->fault[0]);
	if(job->fault[0])
		note_fault(call, msg, job->kind, job->fault);
	else
		take_result(call, msg, job);
}

static void resume(job_t *job)
{
	suspension_resume(&job->call, hand_over, job);
}

static bool suspend(sip_msg_t *msg, call_t *call, job_t *job, span_t route)
{
	const char *name = job->kind == JOB_LOST ? "lost" : "location";
	int left = lookup_time_left(call, msg);

	if(!suspension_set_route(&job->call, route))
		return false;
	if(!left) {
		CALL_DBG(msg, "no time is left for the %s lookup", name);
		return false;
	}
	if(!transaction_ensure(msg))
		return false;
	if(!call_begin_lookup(call, msg, name, SPAN_NONE, left + SUSPENSION_GRACE))
		return false;
	job->deadline = call->lookups_end;
	job->finish = resume;
	return suspension_begin(&job->call, msg);
}

static bool ask(sip_msg_t *msg, call_t *call, job_kind_t kind, span_t urls,
		const lost_subject_t *subject, span_t route)
{
	job_t *job = http_new_job();

	if(!job) {
		stats_count(STAT_lookups_refused);
		note_fault(call, msg, kind, "too many lookups are under way");
		return false;
	}
	job->kind = kind;
	job->urn = call->emergency.urn;
	if(subject)
		job->subject = *subject;
	if(!span_copy(urls, job->urls, sizeof(job->urls))
			|| !suspend(msg, call, job, route)) {
		http_discard(job);
		return false;
	}
	stats_count(STAT_lookups);
	http_submit(job);
	return true;
}

static bool is_allowed(span_t uri)
{
	CURLU *url = url_parse(uri);
	bool allowed = url_is_allowed(url, span_of(params.location_hosts));

	curl_url_cleanup(url);
	return allowed;
}

/* Lists the location URIs whose hosts are in `location_hosts`. The caller
 * chooses them, so they could name anything. */
static void write_allowed_uris(text_t *out, sip_msg_t *msg, call_t *call)
{
	span_t values = facts_geolocation(msg), value;
	bool has_any = false;
	int count = 0;

	while(count < MAX_LOCATION_URIS && field_next(&values, ',', &value)) {
		span_t uri = geolocation_http_uri(value);

		if(!uri.len)
			continue;
		has_any = true;
		if(!is_allowed(uri))
			continue;
		count++;
		if(out->len + uri.len + 1 < out->size)
			text_printf(out, "%.*s ", SPAN_FMT(uri));
	}
	if(has_any && !out->len) {
		CALL_DBG(msg, "no location URI has a host of location_hosts");
		stats_count(STAT_lookups_refused);
		span_copy(SPAN("its URI names no host that is allowed"),
				call->fetch_fault, sizeof(call->fetch_fault));
	}
}

bool lookup_location(sip_msg_t *msg, span_t route)
{
	call_t *call = call_open(msg);
	char buffer[sizeof(((job_t *)0)->urls)];
	text_t uris = TEXT_ON(buffer);

	if(!call)
		return false;
	if(!facts_location_allowed(msg)) {
		CALL_DBG(msg, "Geolocation-Routing forbids routing by its location");
		return false;
	}
	if(location_is_usable(call_location(msg, NULL))) {
		CALL_DBG(msg, "it has a usable location, so none is fetched");
		return false;
	}
	write_allowed_uris(&uris, msg, call);
	return uris.len
		   && ask(msg, call, JOB_LOCATION, text_span(&uris), NULL, route);
}

bool lookup_lost(sip_msg_t *msg, span_t route)
{
	call_t *call = *params.lost_url ? call_open(msg) : NULL;
	shape_t estimate;
	lost_subject_t subject;

	if(!call)
		return false;
	estimate = call_location_estimate(msg, &call->emergency.urn).shape;
	if(!lost_describe(call_location(msg, NULL), &estimate,
			   params.precise_radius, &subject)) {
		CALL_DBG(msg, "too little is known of its location to ask LoST");
		return false;
	}
	return ask(msg, call, JOB_LOST, span_of(params.lost_url), &subject, route);
}
