/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rx_process.h"

#include <poll.h>

#include "core/cfg/cfg_struct.h"

#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/process.h"
#include "../runtime/shared_map.h"
#include "../runtime/stats.h"
#include "session_id.h"

#define MOST_EVENTS 50000
/* Deadlines are looked at after this many events, even if the queue never
 * empties. */
#define EVENTS_IN_A_ROW 64

static process_t process = {.name = "ims_emerg Rx"};
/* No other process uses it, so it needs no lock. */
static shared_map_t *sessions;
/* clock_ms() before which no session has anything to do. */
static long next_due = LONG_MAX;

bool rx_init(void)
{
	if(!params.rx)
		return true;
	if(!diameter_bind()) {
		LM_ERR("rx needs the cdp module\n");
		return false;
	}
	/* cdp would crash as soon as it has connected. */
	if(access("/tmp", W_OK) < 0) {
		LM_ERR("cdp needs to write to /tmp: %s\n", strerror(errno));
		return false;
	}
	sessions = map_new(sizeof(rx_session_t));
	return sessions && process_init(&process, MOST_EVENTS);
}

rx_event_t *rx_new_event(rx_event_kind_t kind, span_t session)
{
	rx_event_t *event = process_new_item(&process, sizeof(*event));

	if(event) {
		event->kind = kind;
		span_copy(session, event->session, sizeof(event->session));
	} else if(sessions) {
		LOG_LIMITED(
				LOG_NO_MEMORY, LM_ERR, "no room to tell the PCRF of a call\n");
	}
	return event;
}

void rx_submit(rx_event_t *event)
{
	process_submit(&process, event);
}

void rx_discard(rx_event_t *event)
{
	process_free_item(&process, event);
}

static void receive(const diameter_message_t *message)
{
	rx_event_t *event = rx_new_event(RX_EVENT_MESSAGE, message->session);

	if(!event)
		return;
	event->command = message->command;
	event->serial = message->serial;
	rx_report_parse(message->avps, &event->report);
	rx_submit(event);
}

void rx_listen(void)
{
	if(sessions)
		diameter_listen(receive);
}

static rx_session_t *add(const rx_event_t *event)
{
	rx_session_t *session = map_add(sessions, span_of(event->session));

	if(!session)
		return NULL;
	session->id = map_key(session);
	if(event->kind != RX_EVENT_MESSAGE)
		session->subject = event->subject;
	/* Any other event is about a session that the PCRF holds already. */
	session->is_established = event->kind != RX_EVENT_BEGIN;
	session->was_asked = session->is_established;
	diameter_open_session(session->id);
	stats_count(STAT_rx_opened);
	return session;
}

static void advance(rx_session_t *session, long now)
{
	long due = rx_session_advance(session, now);

	if(!session->is_over) {
		if(due < next_due)
			next_due = due;
		return;
	}
	diameter_close_session(session->id);
	map_remove(sessions, session);
	stats_count(STAT_rx_closed);
}

/* The PCRF has granted a session after we gave up on it, so it must be ended.
 */
static rx_session_t *add_to_end(const rx_event_t *event)
{
	rx_session_t *session;

	if(event->command != RX_AA || event->report.result != RESULT_SUCCESS)
		return NULL;
	session = add(event);
	if(session)
		rx_session_end(session);
	return session;
}

static rx_session_t *find_or_add(const rx_event_t *event)
{
	rx_session_t *session = map_find(sessions, span_of(event->session));

	if(session)
		return session;
	if(event->kind == RX_EVENT_BEGIN)
		return add(event);
	if(event->kind == RX_EVENT_MESSAGE)
		return add_to_end(event);
	/* A session of this run that we no longer hold is over. One from before our
	 * start, or of another node, is taken up. */
	if(session_id_is_of_this_run(span_of(event->session)))
		return NULL;
	return add(event);
}

static bool changes_bearer(const rx_event_t *event, bearer_t *bearer)
{
	if(event->kind == RX_EVENT_OFFER_REFUSED)
		return bearer_withdraw_offer(bearer);
	if(event->kind == RX_EVENT_ANSWERED)
		return bearer_confirm_leg(bearer, event->sdp.leg);
	return event->sdp.streams.count && bearer_note_sdp(bearer, &event->sdp);
}

static void handle(rx_event_t *event)
{
	rx_session_t *session = find_or_add(event);

	if(!session) {
		if(event->kind == RX_EVENT_BEGIN)
			suspension_resume(&event->waiter.point, event->waiter.hand_over,
					&(rx_outcome_t){0});
		return;
	}
	if(event->kind == RX_EVENT_BEGIN)
		rx_session_begin(session, &event->waiter);
	if(event->kind == RX_EVENT_MESSAGE) {
		rx_session_take(session, event->command, event->serial, &event->report);
	} else if(event->kind == RX_EVENT_END) {
		session->waiter.deadline = 0;
		rx_session_end(session);
	} else if(!session->is_ending) {
		bool has_changed = changes_bearer(event, &session->bearer);

		/* A session that was just taken up has no end yet. */
		if(has_changed || !session->expires_at)
			rx_session_note_change(session);
	}
	advance(session, clock_ms());
}

/* True if more may be waiting. */
static bool handle_events(void)
{
	for(int i = 0; i < EVENTS_IN_A_ROW; i++) {
		rx_event_t *event = process_take(&process);

		if(!event)
			return false;
		handle(event);
		rx_discard(event);
	}
	return true;
}

static void run(void)
{
	for(;;) {
		bool has_more = handle_events();
		long now = clock_ms();

		cfg_update();
		if(next_due <= now) {
			next_due = LONG_MAX;
			for_each_value(rx_session_t, session, sessions) {
				advance(session, now);
			}
		} else if(!has_more) {
			poll(&(struct pollfd){.fd = process.wake, .events = POLLIN}, 1,
					next_due - now > INT_MAX ? -1 : (int)(next_due - now));
		}
	}
}

bool rx_fork(void)
{
	return process_fork(&process, run);
}
