/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One Rx session (TS 29.214 4.4): what the PCRF is told and when, and how long
 * the request that began it waits. All of it runs in the Rx process. */
#ifndef IMS_EMERG_KAM_POLICY_RX_SESSION_H
#define IMS_EMERG_KAM_POLICY_RX_SESSION_H

#include "../../body/rx_report.h"
#include "../../rules/rx_request.h"
#include "../glue/suspension.h"
#include "diameter.h"

typedef enum
{
	RX_UNKNOWN,
	RX_GRANTED,
	RX_REFUSED
} rx_verdict_t;

/* What the waiting request is handed. */
typedef struct
{
	rx_verdict_t verdict;
	subscriber_t subscriber;
	bool has_location;
	user_location_t location;
} rx_outcome_t;

typedef struct
{
	suspension_t point;
	long deadline; /* clock_ms(); 0 once it has gone on */
	hand_over_f *hand_over;
	/* For a refusal that comes after that. It may be NULL. */
	void (*on_refusal)(const suspension_t *point);
} rx_waiter_t;

/* Times are clock_ms(), and 0 for none. */
typedef struct
{
	span_t id;
	rx_subject_t subject;
	bearer_t bearer;
	rx_waiter_t waiter;
	rx_outcome_t outcome;
	char host[RX_HOST_MAX]; /* of the PCRF that holds it */

	bool has_news, was_asked, is_established, is_ending, is_over;
	struct
	{
		rx_command_t command;
		uint32_t serial;
		unsigned components;
		int tries;
	} last_request;
	bool is_first_answer_due;
	long answer_due, report_due, retry_at, expires_at;
} rx_session_t;

/* Each notes what has happened. rx_session_advance() acts on it. */
void rx_session_begin(rx_session_t *session, const rx_waiter_t *waiter);
void rx_session_note_change(rx_session_t *session);
void rx_session_end(rx_session_t *session);
void rx_session_take(rx_session_t *session, rx_command_t command,
		uint32_t serial, const rx_report_t *report);

/* Gives the time at which it must run again, unless the session is over. */
long rx_session_advance(rx_session_t *session, long now);

#endif
