/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One Rx session (TS 29.214 4.4): what the PCRF is told and when, and how long
 * the request that began it waits. All of it runs in the Rx process. */
#ifndef IMS_EMERG_KAM_POLICY_RX_SESSION_H
#define IMS_EMERG_KAM_POLICY_RX_SESSION_H

#include "../../body/rx_report.h"
#include "../../rules/rx_request.h"
#include "../glue/diameter.h"
#include "../glue/suspension.h"

typedef enum
{
	RX_UNKNOWN,
	RX_GRANTED,
	RX_REFUSED
} rx_verdict_t;

extern const char *const rx_verdict_names[];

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
	/* Called for a refusal that comes after the request has gone on. It may be
	 * NULL. */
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

	bool has_news;		 /* the PCRF has not been told of the last change */
	bool was_asked;		 /* a request has gone out */
	bool is_established; /* the PCRF has granted it */
	bool is_ending;		 /* only its STR is left */
	bool is_over;		 /* it can be freed */
	struct
	{
		rx_command_t command;
		uint32_t serial;
		unsigned components;
		int tries;
	} last_request;
	bool is_first_answer_due;
	long answer_due; /* for `last_request` */
	long report_due; /* for the PCRF's report of the cell */
	long retry_at;
	long expires_at; /* should no BYE be seen */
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
