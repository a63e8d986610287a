/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One place that a call may be sent to, and what came of that. */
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
	ATTEMPT_ANSWERED,
	ATTEMPT_SILENT,
	ATTEMPT_UNREACHABLE,
	ATTEMPT_FAILED
} attempt_outcome_t;

typedef struct attempt
{
	struct attempt *next;
	target_text_t to; /* copies, which a reload cannot take away */
	psap_form_t form;
	tier_t tier;
	psap_health_t health;
	bool gets_sdp_alone; /* it has refused a multipart body */
	long started;		 /* clock_ms(); 0 if not tried */
	long delay; /* until it rang or gave its final answer; -1 before that */
	attempt_outcome_t outcome;
	int status; /* its final answer; 408 if it was silent, else 0 */
	bool is_lookup;
	bool is_listed; /* its id is a PSAP's in the tables */
	bool has_rung;
	bool was_mute;	   /* it sent nothing at all, or took no connection */
	unsigned branches; /* a bit for each of tm's that was built for it */
} attempt_t;

/* The PSAP itself, or the BGCF that breaks out to it. */
span_t target_last_route(const target_text_t *to);

/* The IBCF if there is one, or else that. */
span_t target_next_hop(const target_text_t *to);

/* Adds the IBCF, if any, and the last route to a route set. */
void target_write_routes(text_t *routes, const target_text_t *to);

/* Adds a copy after another attempt, or at the end with NULL. Gives it, or NULL
 * with no memory. */
attempt_t *attempt_insert(arena_t *arena, attempt_t **list, attempt_t *after,
		const target_text_t *to);

/* By failover_rank(); equal ones keep their order. */
void attempt_sort(attempt_t **list);

/* Only the first outcome counts. With ATTEMPT_OPEN it has rung. */
void attempt_note_outcome(
		attempt_t *attempt, attempt_outcome_t outcome, int status);

#endif
