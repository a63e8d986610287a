/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An emergency request on its way out. It lives in shared memory as an XAVP,
 * so it follows the transaction into failure routes and dies with it.
 *
 * The worker that received the request has it to itself until it has sent a
 * branch or suspended the transaction. From then on tm's reply lock guards it.
 * tm holds that in failure routes, in resumed ones and while it relays a
 * response. We take it ourselves where a response comes in, and to note the
 * final answer. */
#ifndef IMS_EMERG_KAM_CALL_CALL_H
#define IMS_EMERG_KAM_CALL_CALL_H

#include "../../rules/choose.h"
#include "../../rules/detect.h"
#include "../../tables/details.h"
#include "../send/delivery.h"
#include "attempt.h"
#include "open_calls.h"

typedef struct call call_t;

/* What a role adds to a call. Each function may be NULL. */
typedef struct
{
	size_t state_size;
	/* It does not Record-Route, so no BYE will end the call here. */
	bool leaves_dialog;
	/* Edits the request for the current attempt, in that branch alone. */
	void (*edit_branch)(call_t *call, sip_msg_t *request);
	/* Sees each 18x and 2xx that is relayed to the caller, in time to edit it.
	 */
	void (*on_response)(call_t *call, tm_cell_t *t, sip_msg_t *response);
	/* Edits each response from 300 up as it comes in, since tm does not tell of
	 * relaying it. */
	void (*edit_refusal)(sip_msg_t *request, sip_msg_t *response);
	/* Runs once for each attempt that ends with no 2xx, whatever the script
	 * does about it. */
	void (*on_attempt_failure)(
			call_t *call, const attempt_t *attempt, bool is_invite);
	/* Runs after that, as a failure route would, if the script has armed none.
	 */
	void (*on_unhandled_failure)(sip_msg_t *request);
	/* Prepares the request for another attempt, after one that it could not be
	 * sent to. */
	bool (*prepare_next)(sip_msg_t *request);
	/* Runs once, when the caller's final answer is about to be sent. */
	void (*on_final)(call_t *call, sip_msg_t *request);
	/* Runs before the role's state is freed. tm may hold the lock of shared
	 * memory, so it must not allocate, and frees with the function given. */
	void (*on_end)(call_t *call, sr_xavp_sfree_f free_shared);
} role_t;

struct call
{
	emergency_t emergency;
	char icid[128];
	int status; /* the final one that the caller got; 0 before that */
	attempt_t *attempts, *lookups, *current;
	int ring_timeout;
	long deadline; /* of all lookups; 0 before the first */
	char fetch_fault[160];
	source_t source;
	char row[sizeof(((choice_t *)0)->row)];
	char code[CODE_MAX];
	bool is_retransmission; /* of one that is under way, which tm will absorb */
	delivery_t *delivery;
	bool holds_delivery;		  /* or else that was there before it */
	open_call_t *entry;			  /* NULL before the first branch */
	const tm_cell_t *transaction; /* likewise */
	struct answerer
	{
		int branch;
		uint64_t tag, contact; /* as hashes */
	} answerer; /* whose 2xx the caller gets; zeroed before there is one */
	uint64_t hung_up;	/* likewise, the last one whose came too late */
	const role_t *role; /* NULL until one takes the call */
	void *role_state;
	struct role_link *roles; /* all that have had it */
	arena_t arena;			 /* of those and the attempts */
	long began;				 /* clock_ms() */
	long ring_delay;		 /* until the first 18x or 2xx; -1 before that */
	bool went_to_default;
};

/* From mod_init. */
bool call_init(void);

/* The state of the request or transaction being handled, or NULL. */
call_t *call_current(void);

/* The same, begun if there is none. NULL if the request is no emergency, or
 * must give way to other callers, or with no memory. */
call_t *call_open(sip_msg_t *msg);

/* That of a transaction that is not the one being handled, or NULL. */
call_t *call_of(tm_cell_t *t);

/* As call_open(), for any request; the URN of one that is no emergency is
 * empty. */
call_t *call_open_any(sip_msg_t *msg);

/* Gives the call to a role, whose state is zeroed the first time. False with no
 * memory. */
bool call_set_role(call_t *call, const role_t *role);

/* Adds an attempt after another, or at the end with NULL. Gives it, or NULL
 * with no memory. */
attempt_t *call_add_attempt(
		call_t *call, attempt_t *after, const target_text_t *to);

bool call_has_attempt(const call_t *call, span_t uri);

/* Makes the attempt the current one, and sets tm's timers for it: silence, then
 * a 100 with no 18x, then ringing. 0 leaves one as it is. */
void call_start_attempt(call_t *call, sip_msg_t *msg, attempt_t *attempt,
		int silence, int progress, int ring);

/* Makes a lookup the current attempt. One over HTTP has no `uri`, and is ended
 * by the second. */
bool call_begin_lookup(call_t *call, sip_msg_t *msg, const char *name,
		span_t uri, int timeout);
void call_end_lookup(call_t *call, bool succeeded);

static inline bool call_is_in_lookup(const call_t *call)
{
	return call->current && call->current->is_lookup;
}

/* In a failure route: the response that ended the current attempt, or NULL if
 * there was none. `status` is 408 for silence, and 0 if it could not even be
 * sent. */
sip_msg_t *call_end_attempt(call_t *call, int *status);

/* An IMS charging id that no other call has. */
void call_make_icid(call_t *call);

#endif
