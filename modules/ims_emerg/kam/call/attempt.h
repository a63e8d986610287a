/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An attempt is one try of a call: where it goes, and what came of it. A call
 * lists its attempts in the order in which they are to be made. */
#ifndef IMS_EMERG_KAM_CALL_ATTEMPT_H
#define IMS_EMERG_KAM_CALL_ATTEMPT_H

#include "../../rules/failover.h"
#include "../../sip/span.h"
#include "../../sip/uri.h"
#include "../../tables/psaps.h"
#include "../runtime/arena.h"

/* Where one attempt goes. */
typedef struct
{
	span_t id, uri, bgcf, ibcf;
	span_t routes; /* the whole Route header, where the rest does not give it */
	span_t lrf_contact; /* the URI that named it, with its embedded headers */
	span_t request_uri, headers; /* templates */
} target_text_t;

typedef enum
{
	ATTEMPT_OPEN,
	ATTEMPT_ANSWERED,	 /* with any final status */
	ATTEMPT_SILENT,		 /* it timed out */
	ATTEMPT_UNREACHABLE, /* it could not be sent */
	ATTEMPT_FAILED		 /* a lookup that gave nothing */
} attempt_outcome_t;

/* Each outcome as the audit line and the log name it. */
extern const char *const attempt_outcome_names[];

/* How long an attempt may take, in milliseconds, if the deadline allows. */
typedef struct
{
	int silence;  /* for any response */
	int progress; /* from that to an 18x */
	int ring;	  /* from each 18x to the answer; 0 if an 18x changes nothing */
} patience_t;

typedef struct attempt
{
	struct attempt *next;
	target_text_t to; /* copies, which a reload cannot take away */
	psap_form_t form;
	tier_t tier;
	psap_health_t health;
	bool gets_sdp_alone; /* the PSAP has refused a multipart body */
	long started;		 /* clock_ms(); 0 if not tried */
	patience_t patience;
	long turn_ends; /* clock_ms() by which it must ring */
	long rang_at;	/* clock_ms() of its latest 18x; 0 before any */
	/* Milliseconds until it rang or ended; -1 before that. */
	long delay;
	attempt_outcome_t outcome;
	int status; /* its final answer; 408 if it was silent, else 0 */
	/* It asks a helper, such as an LRF or the PCRF, and reaches no callee. */
	bool is_lookup;
	bool is_listed; /* its id is a PSAP's in the tables */
	/* Its refusal goes to the caller, and no other way is tried. */
	bool ends_call;
	bool was_told; /* its hop has been sent the deadline */
	bool is_default;
	bool is_last;	/* the call has no way after it */
	bool was_mute;	/* the hop sent nothing, or took no connection */
	bool was_alive; /* it answered probes while the call waited for it */
	/* A bit for each of tm's branches that was built for this attempt. */
	unsigned branches;
} attempt_t;

/* For the log: the attempt's id, or its URI if it has none. */
static inline span_t attempt_name(const attempt_t *attempt)
{
	return attempt->to.id.len ? attempt->to.id : attempt->to.uri;
}

/* The PSAP itself, or the BGCF that breaks out to it. */
span_t target_last_route(const target_text_t *to);

/* Where the request is sent: the IBCF if there is one, or else the last route.
 */
span_t target_next_hop(const target_text_t *to);

/* Adds the IBCF, if any, and the last route to a route set. */
void target_write_routes(text_t *routes, const target_text_t *to);

/* Adds a copy after another attempt, or at the end with NULL. Gives it, or NULL
 * with no memory. */
attempt_t *attempt_insert(arena_t *arena, attempt_t **list, attempt_t *after,
		const target_text_t *to);

/* Sorts the list by failover_rank(). Equal attempts keep their order. */
void attempt_sort(attempt_t **list);

/* Moves an attempt of the list to just after `before`, which is ahead of it.
 * With NULL it comes first. */
void attempt_move_up(attempt_t **list, attempt_t *before, attempt_t *attempt);

/* Notes that an open attempt has had an 18x. `attempt` may be NULL. */
void attempt_note_ringing(attempt_t *attempt);

/* Ends an open attempt; a later outcome is ignored. `attempt` may be NULL. */
void attempt_note_outcome(
		attempt_t *attempt, attempt_outcome_t outcome, int status);

#endif
