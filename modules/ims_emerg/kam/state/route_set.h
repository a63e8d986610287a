/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Our entries in Record-Route and Route, and what lies beyond them. */
#ifndef IMS_EMERG_KAM_STATE_ROUTE_SET_H
#define IMS_EMERG_KAM_STATE_ROUTE_SET_H

#include "token.h"

/* The tokens last made for a call, so that one that comes back as it went needs
 * no check, and its 18x and 2xx share one signature. Longer ones are not kept.
 */
typedef struct
{
	uint64_t routes, target; /* that `sealed` leads to */
	bool hop_is_callers;	 /* so the caller needs no token that names it */
	char issued[200], sealed[200];
} route_memo_t;

/* Record-Routes with a token, unless rr is not loaded or the script has done it
 * already. `memo` may be NULL, here and below. */
void route_set_record(sip_msg_t *msg, const token_t *token, route_memo_t *memo);

/* Sets `hop` to the request's top Record-Route, or else to its source. */
void route_set_note_previous_hop(token_t *token, sip_msg_t *msg);

/* From a response to a request that we Record-Routed: the caller's route set
 * beyond us. Valid until the next call. */
span_t route_set_beyond(sip_msg_t *request, sip_msg_t *response);

/* Gives the caller a token of its own in such a response, which leads to the
 * callee's end and nowhere else (RFC 3261 16.7 step 8). Gives
 * route_set_contact_digest() of the response. */
uint64_t route_set_seal(
		sip_msg_t *request, sip_msg_t *response, route_memo_t *memo);

/* For a response whose request is not at hand: reads our token in Record-Route,
 * and counts the entries of the caller's side, which the next two need. */
bool route_set_find_ours(sip_msg_t *response, token_t *token, size_t *theirs);
void route_set_seal_orphan(sip_msg_t *response, size_t theirs);
span_t route_set_above(sip_msg_t *response, size_t theirs);

/* The caller's end, from its initial request. */
dialog_end_t route_set_caller_end(sip_msg_t *request);

/* Where a request in a dialog asks to go beyond us, and the URI of the first
 * hop on that way. */
dialog_end_t route_set_asked_end(sip_msg_t *request, span_t *next_hop);

/* As in dialog_end_t, of the message's Contact; 0 if it has none. */
uint64_t route_set_contact_digest(sip_msg_t *msg);

/* loose_route(), for a request that has our token in its Route. */
bool route_set_follow(sip_msg_t *msg);

/* Removes our entries from the top of Route: one, or two where the transport
 * changes. */
bool route_set_pop(sip_msg_t *msg);

/* Before a request waits. Other modules' parameters for its Record-Route, such
 * as a dialog's id, lie in this process's memory, and another may go on with
 * it. */
void route_set_hold_parameters(sip_msg_t *msg);

#endif
