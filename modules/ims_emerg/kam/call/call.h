/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An emergency request on its way out. It lives in shared memory as an XAVP, so
 * it follows the transaction into failure routes and is freed with it.
 * call_open.h begins one, and call_events.c keeps it in step with tm.
 *
 * The worker that received the request has the call to itself until it has sent
 * a branch or suspended the transaction. From then on tm's reply lock guards
 * it. tm holds that lock in failure routes, in resumed routes and while it
 * relays a response. We take it ourselves where a response comes in, and to
 * note the final answer. */
#ifndef IMS_EMERG_KAM_CALL_CALL_H
#define IMS_EMERG_KAM_CALL_CALL_H

#include "../../rules/choose.h"
#include "../../rules/detect.h"
#include "../../tables/details.h"
#include "../send/delivery.h"
#include "attempt.h"
#include "deadline.h"
#include "open_calls.h"
#include "watch_state.h"

typedef struct call call_t;

/* What a role adds to a call. Each function may be NULL. */
typedef struct
{
	size_t state_size;
	/* The role does not Record-Route, so no BYE will end the call here. */
	bool leaves_dialog;
	/* Its callers are phones, whose radio may lose a lone 2xx. */
	bool repeats_answer;
	/* Edits the request for the current attempt, in that branch alone. */
	void (*edit_branch)(call_t *call, sip_msg_t *request);
	/* Sees each 18x and 2xx that is relayed to the caller, in time to edit it.
	 */
	void (*on_response)(call_t *call, sip_msg_t *request, sip_msg_t *response);
	/* Edits each response from 300 up as it comes in, since tm does not tell of
	 * relaying it. */
	void (*edit_refusal)(sip_msg_t *request, sip_msg_t *response);
	/* Runs once for each attempt that ends with no 2xx, whatever the script
	 * does about it. `request` is NULL if it got no transaction. */
	void (*on_attempt_failure)(
			call_t *call, const attempt_t *attempt, sip_msg_t *request);
	/* Stands in for a failure route, if the script has armed none. */
	void (*on_unhandled_failure)(sip_msg_t *request);
	/* Prepares the request for the next attempt, after one that could not be
	 * sent. */
	bool (*prepare_next)(sip_msg_t *request);
	/* Runs once, when the caller's final answer is about to be sent. */
	void (*on_final)(call_t *call, sip_msg_t *request);
	/* Runs before the role's state is freed. tm may hold the lock of shared
	 * memory, so it must not allocate, and frees with the function given. */
	void (*on_end)(call_t *call, sr_xavp_sfree_f free_shared);
} role_t;

/* A callee that has sent a 2xx. */
typedef struct
{
	int branch;
	uint64_t tag, contact; /* hashes of its To tag, never 0, and its Contact */
} answerer_t;

struct call
{
	/* The service. Its URN is empty for an ordinary call of the gateway. */
	emergency_t emergency;
	char icid[128];
	/* The request repeats one that is under way, so tm will absorb it. */
	bool is_retransmission;
	long began; /* clock_ms() */

	/* The role that has the call, and its own state; NULL until one takes it.
	 */
	const role_t *role;
	void *role_state;
	/* Every role that has had the call, each with its state. */
	struct role_link *roles;

	/* The attempts at callees, and the lookups at helpers. */
	attempt_t *attempts, *lookups;
	/* The attempt or lookup that is being made; NULL before the first. */
	attempt_t *current;
	deadline_t deadline;
	watch_t watch;
	/* clock_ms() by which all lookups must end; 0 before the first. */
	long lookups_end;
	/* Why the location could not be fetched; or empty. */
	char fetch_fault[160];

	/* What chose the first PSAP, the row that did, and that row's code. */
	source_t source;
	char row[sizeof(((choice_t *)0)->row)];
	char code[CODE_MAX];
	/* The event for a call that goes to a default PSAP has been raised. */
	bool went_to_default;

	/* The final status that the caller got; 0 before that. */
	int status;
	/* Milliseconds from `began` to the first 18x or 2xx; -1 before that. */
	long ring_delay;
	/* The callee whose 2xx the caller gets; zeroed before there is one. */
	answerer_t answerer;
	/* Hash of the last callee whose late 2xx we ended with BYE; 0 if none. */
	uint64_t hung_up;

	delivery_t *delivery;
	/* False if the delivery was begun before the call, and has its own
	 * callback. */
	bool holds_delivery;
	/* The call's transaction, and its entry among the open calls. Both are NULL
	 * before the first branch or lookup. */
	const tm_cell_t *transaction;
	open_call_t *entry;
	/* The memory of the attempts and of the roles' states. */
	arena_t arena;
};

/* False for an ordinary call of the gateway. */
static inline bool call_is_emergency(const call_t *call)
{
	return call->emergency.urn.text[0] != '\0';
}

/* RFC 6881 15: a call to a service under urn:service:test. */
static inline bool call_is_test(const call_t *call)
{
	return urn_is_test(&call->emergency.urn);
}

static inline bool call_is_in_lookup(const call_t *call)
{
	return call->current && call->current->is_lookup;
}

/* Hangs a new call on the request, with no callbacks; see call_open(). NULL
 * with no memory. */
call_t *call_new(void);

/* The call of the request or transaction being handled, or NULL. */
call_t *call_current(void);

/* The call of any transaction, or NULL. */
call_t *call_of(const tm_cell_t *t);

/* Gives the call to a role, whose state is zeroed the first time. False with no
 * memory. */
bool call_set_role(call_t *call, const role_t *role);

/* Has every role that has had the call edit a response from 300 up. */
void call_edit_refusal(
		const call_t *call, sip_msg_t *request, sip_msg_t *response);

/* Notes the call's transaction, which may be NULL, and counts an emergency call
 * among the open ones. */
void call_note_transaction(call_t *call, tm_cell_t *t, sip_msg_t *request);

/* Adds an attempt after another, or at the end with NULL. Gives it, or NULL
 * with no memory. */
attempt_t *call_add_attempt(
		call_t *call, attempt_t *after, const target_text_t *to);

bool call_has_attempt(const call_t *call, span_t uri);

/* The attempt that a branch of tm was built for; NULL if it was for a lookup.
 */
attempt_t *call_attempt_of_branch(const call_t *call, int branch);

/* True for an emergency INVITE. Any other request has only tm's timers. */
bool call_has_deadline(const call_t *call, const sip_msg_t *msg);

/* Makes the attempt the current one, and gives it its turn. A patience of 0
 * leaves tm's timer as it is. False if no time is left. */
bool call_start_attempt(call_t *call, sip_msg_t *msg, attempt_t *attempt,
		patience_t patience, ways_t ways);

/* How long a helper may take. `usual` is the default of `wanted`. */
int call_time_for_lookup(call_t *call, sip_msg_t *msg, int wanted, int usual);

/* Adds a lookup and makes it the current attempt. `uri` is empty for one that
 * is not made by SIP. False with no memory. */
bool call_begin_lookup(call_t *call, sip_msg_t *msg, const char *name,
		span_t uri, int timeout);

/* Ends the current lookup, which is one that is not made by SIP. */
void call_end_lookup(call_t *call, bool succeeded);

/* Gives the call an IMS charging id that no other has. */
void call_make_icid(call_t *call);

#endif
