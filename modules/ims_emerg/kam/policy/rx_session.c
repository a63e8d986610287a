/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rx_session.h"

#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/memory.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"

/* A request is waited for this long. The pause before it goes again starts as
 * long, and doubles: a minute in all, in which cdp has connected anew. */
#define ANSWER_MS 2000L
#define MOST_TRIES 6
#define TRIES_AT_ONE_PCRF 3
#define MOST_MISSED_REPORTS 2

/* Sessions in a row that were granted, but got no word on their location in
 * time. */
static int missed_reports;

const char *const rx_verdict_names[] = {[RX_UNKNOWN] = "unknown",
		[RX_GRANTED] = "granted",
		[RX_REFUSED] = "refused"};

void rx_session_note_change(rx_session_t *session)
{
	session->has_news = true;
	session->expires_at = clock_ms() + 1000L * params.call_lifetime;
}

void rx_session_begin(rx_session_t *session, const rx_waiter_t *waiter)
{
	session->waiter = *waiter;
	session->is_first_answer_due = true;
	session->report_due =
			session->subject.wants_location ? waiter->deadline : 0;
	rx_session_note_change(session);
}

void rx_session_end(rx_session_t *session)
{
	if(session->is_ending)
		return;
	session->is_ending = true;
	session->has_news = true;
	session->is_first_answer_due = false;
	session->report_due = 0;
	session->expires_at = 0;
}

static void note_fault(const rx_session_t *session, stat_t counter,
		const char *fault, long result)
{
	char buffer[32];
	text_t code = TEXT_ON(buffer);

	if(result)
		text_printf(&code, " (result %ld)", result);
	stats_count(counter);
	LOG_LIMITED(LOG_PCRF, LM_WARN, "Rx session %s: the PCRF %s%s\n",
			PRINTABLE(session->id), fault, buffer);
}

static void plan_retry(rx_session_t *session)
{
	int tries = session->last_request.tries;
	int doublings = tries > 1 ? tries - 1 : 0;

	session->is_first_answer_due = false;
	if(tries < MOST_TRIES && memory_is_ample())
		session->retry_at = clock_ms() + (ANSWER_MS << doublings);
	else
		session->is_over =
				session->last_request.command == RX_SESSION_TERMINATION;
}

static void refuse(rx_session_t *session, const char *fault, long result)
{
	bool is_new = session->outcome.verdict != RX_REFUSED;

	note_fault(session, STAT_rx_refusals, fault, result);
	session->outcome.verdict = RX_REFUSED;
	session->is_first_answer_due = false;
	session->report_due = 0;
	if(is_new && !session->waiter.deadline && session->waiter.on_refusal)
		session->waiter.on_refusal(&session->waiter.point);
}

static void take_grant(rx_session_t *session, const rx_report_t *report)
{
	if(!session->is_established)
		session->outcome.subscriber = report->subscriber;
	session->outcome.verdict = RX_GRANTED;
	session->is_established = true;
	session->is_first_answer_due = false;
	session->bearer.granted = session->last_request.components;
	memcpy(session->host, report->host, sizeof(session->host));
}

static void take_refusal(rx_session_t *session, long result)
{
	unsigned voice = bearer_voice_components(&session->bearer);

	if(result == RESULT_UNKNOWN_SESSION && session->is_established) {
		session->is_established = false;
		session->bearer.granted = 0;
		session->has_news = true;
	} else if(!session->bearer.is_voice_only
			  && (session->last_request.components & ~voice)) {
		stats_count(STAT_rx_voice_only);
		LM_DBG("Rx session %s: asking again for the voice alone\n",
				PRINTABLE(session->id));
		session->bearer.is_voice_only = true;
		session->has_news = true;
	} else {
		refuse(session, "refused the bearer", result);
	}
}

/* True if the request names the PCRF that holds the session. After some tries
 * an AAR no longer does, since another PCRF may give the bearer. */
static bool names_host(const rx_session_t *session)
{
	if(!session->is_established || !session->host[0])
		return false;
	return session->last_request.command == RX_SESSION_TERMINATION
		   || session->last_request.tries <= TRIES_AT_ONE_PCRF;
}

/* While the link to the PCRF that we named is down, cdp sends to any other. */
static bool is_from_other_pcrf(
		const rx_session_t *session, const rx_report_t *report)
{
	return names_host(session)
		   && !span_is(span_of(report->host), session->host);
}

/* RFC 6733 7.1: 3xxx is about the way to the PCRF, and 4xxx and 5xxx are its
 * own word. */
static void take_answer(rx_session_t *session, const rx_report_t *report)
{
	long class = report->result / 1000;

	LM_DBG("Rx session %s: the PCRF answers %ld\n", PRINTABLE(session->id),
			(long)report->result);
	session->answer_due = 0;
	session->retry_at = 0;
	if(class == 3 || (class != 2 && is_from_other_pcrf(session, report))) {
		note_fault(session, STAT_rx_unreachable, "cannot be reached",
				report->result);
		plan_retry(session);
	} else if(session->last_request.command == RX_SESSION_TERMINATION) {
		session->is_over = true;
	} else if(class == 2) {
		take_grant(session, report);
	} else if(class != 4 && class != 5) {
		note_fault(session, STAT_rx_bad_messages, "gave no result that we know",
				report->result);
		plan_retry(session);
	} else if(!session->is_ending) {
		take_refusal(session, report->result);
	}
}

static void take_location(rx_session_t *session, const rx_report_t *report)
{
	if(!session->report_due || !report->ends_location_wait)
		return;
	session->report_due = 0;
	session->outcome.has_location = report->has_location;
	session->outcome.location = report->location;
	if(report->has_location)
		missed_reports = 0;
	else
		stats_count(STAT_rx_no_location);
}

/* A call is lost with its voice, or with any component if it has no voice. */
static bool loses_call(const bearer_t *bearer, unsigned lost)
{
	unsigned voice = bearer_voice_components(bearer);

	return voice ? lost & voice : lost;
}

void rx_session_take(rx_session_t *session, rx_command_t command,
		uint32_t serial, const rx_report_t *report)
{
	if(report->is_flawed)
		note_fault(session, STAT_rx_bad_messages,
				"sent a value that cannot be used", 0);
	take_location(session, report);
	if(command == session->last_request.command
			&& serial == session->last_request.serial) {
		take_answer(session, report);
	} else if(command == RX_ABORT_SESSION && !session->is_ending) {
		stats_count(STAT_rx_aborts);
		refuse(session, "aborted it", 0);
		rx_session_end(session);
	} else if(command == RX_RE_AUTH && !session->is_ending
			  && loses_call(&session->bearer, report->lost_components)) {
		refuse(session, "reports that there is no bearer", 0);
	}
}

static void send_request(rx_session_t *session, long now)
{
	static char buffer[RX_REQUEST_MAX];
	text_t avps = TEXT_ON(buffer);
	diameter_message_t request = {
			session->is_ending ? RX_SESSION_TERMINATION : RX_AA, 0, session->id,
			SPAN_NONE};
	rx_destination_t to = {diameter_realm(), SPAN_NONE};
	long patience =
			params.rx_timeout > ANSWER_MS ? params.rx_timeout : ANSWER_MS;

	session->last_request.command = request.command;
	session->last_request.components = bearer_components(&session->bearer);
	session->last_request.tries =
			session->has_news ? 1 : session->last_request.tries + 1;
	session->has_news = false;
	session->retry_at = 0;
	if(names_host(session))
		to.host = span_of(session->host);
	if(session->is_ending)
		rx_write_str(&avps, to);
	else
		rx_write_aar(&avps, to, &session->subject, &session->bearer,
				(unsigned)params.rx_priority, !session->is_established);
	request.avps = text_span(&avps);
	if(!diameter_send(&request)) {
		note_fault(session, STAT_rx_unreachable, "cannot be reached", 0);
		plan_retry(session);
		return;
	}
	session->last_request.serial = request.serial;
	session->was_asked = true;
	session->answer_due = now + patience;
}

static bool is_due(long time, long now)
{
	return time && time <= now;
}

static void note_silence(rx_session_t *session, long now)
{
	if(is_due(session->report_due, now)) {
		session->report_due = 0;
		if(session->is_established && missed_reports < MOST_MISSED_REPORTS)
			missed_reports++;
		stats_count(STAT_rx_no_location);
	}
	if(session->is_first_answer_due && is_due(session->waiter.deadline, now))
		note_fault(session, STAT_rx_timeouts,
				"did not answer within rx_timeout", 0);
	if(is_due(session->answer_due, now)) {
		if(!session->is_first_answer_due)
			note_fault(session, STAT_rx_timeouts, "did not answer", 0);
		session->answer_due = 0;
		plan_retry(session);
	}
}

static bool is_worth_waiting(const rx_session_t *session)
{
	if(session->is_first_answer_due)
		return true;
	/* Calls stop waiting for the cell from a PCRF that never reports it. */
	if(missed_reports >= MOST_MISSED_REPORTS)
		return false;
	return session->is_established && session->report_due;
}

/* One request goes at a time, so that the PCRF takes them in order. */
static bool is_request_due(const rx_session_t *session, long now)
{
	if(session->is_over || session->answer_due)
		return false;
	return session->has_news || is_due(session->retry_at, now);
}

long rx_session_advance(rx_session_t *session, long now)
{
	rx_waiter_t *waiter = &session->waiter;
	const long *const times[] = {&waiter->deadline, &session->answer_due,
			&session->report_due, &session->retry_at, &session->expires_at};
	long next = LONG_MAX;

	note_silence(session, now);
	if(is_due(session->expires_at, now))
		rx_session_end(session);
	if(session->is_ending && !session->was_asked)
		session->is_over = true;
	if(is_request_due(session, now))
		send_request(session, now);
	if(waiter->deadline
			&& (waiter->deadline <= now || !is_worth_waiting(session))) {
		waiter->deadline = 0;
		suspension_resume(&waiter->point, waiter->hand_over, &session->outcome);
	}
	for(size_t i = 0; i < COUNT_OF(times); i++)
		if(*times[i] && *times[i] < next)
			next = *times[i];
	return next;
}
