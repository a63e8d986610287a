/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The emergency calls that this node carries, from their first branch to their
 * BYE, counted by source. It holds for this run only. */
#ifndef IMS_EMERG_KAM_CALL_OPEN_CALLS_H
#define IMS_EMERG_KAM_CALL_OPEN_CALLS_H

#include "../glue/transaction.h"
#include "../message/flow.h"

typedef struct open_call open_call_t;

bool open_calls_init(void);

/* Adds an entry, which lasts as long as the transaction, or after a 2xx to an
 * INVITE until the BYE. Without `is_call` it counts only as memory that the
 * source holds. NULL with no memory. */
open_call_t *open_calls_add(tm_cell_t *t, subnet_t source, bool is_call);

/* Each of these accepts NULL, for a call that has no entry. */
void open_call_note_branch(
		open_call_t *call, int branch, const flow_t *address);
void open_call_note_psap(open_call_t *call, span_t id);
void open_call_note_target(open_call_t *call, uint64_t target);
void open_call_note_final(open_call_t *call, bool is_answered);
bool open_call_had_early_bye(const open_call_t *call);
bool open_call_is_evicted(const open_call_t *call);

typedef struct
{
	size_t calls; /* ringing or up */
	size_t held;  /* the calls, and other transactions that take memory */
} holding_t;

holding_t open_calls_holding(subnet_t source);

/* How many calls ring or are up at that PSAP. */
size_t open_calls_at_psap(span_t id);

/* True if the request is a retransmission of an open call's. */
bool open_calls_have_request(sip_msg_t *request);

/* True if the call rings, is up, or has ended and still has its transaction. */
bool open_calls_have(span_t call_id, span_t caller_tag);

/* The transaction of a call that has no final answer yet. */
bool open_calls_find_ringing(
		span_t call_id, span_t caller_tag, transaction_id_t *transaction);

/* Notes a BYE that we sent ourselves. A relayed BYE is noticed without this. */
void open_calls_end(span_t call_id, span_t caller_tag);

/* The callee's present Contact, as a digest; 0 if it is not known. */
void open_calls_set_target(span_t call_id, span_t caller_tag, uint64_t target);
uint64_t open_calls_target(span_t call_id, span_t caller_tag);

/* Has each call that waits for an answer from this address move on. */
void open_calls_give_up_at(const flow_t *address);

/* Ends the newest ringing call of the source that holds most, if `may_evict` is
 * true for what it holds. */
bool open_calls_evict(bool (*may_evict)(size_t held));

/* Drops the calls whose BYE has not come in `call_lifetime`. */
void open_calls_expire(void);

#endif
