/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Signed flow tokens, as in RFC 5626, carried in a Record-Route or Path URI.
 * With them a later request is routed and checked with no state, also after a
 * restart. */
#ifndef IMS_EMERG_KAM_STATE_TOKEN_H
#define IMS_EMERG_KAM_STATE_TOKEN_H

#include "../base/flow.h"

#define TOKEN_PARAM "emerg"
#define TOKEN_MAX 1400

enum
{
	TOKEN_EMERGENCY = 1,
	TOKEN_PHONE_IS_CALLEE = 2,
	TOKEN_HOP_IS_PSAP =
			4, /* not a BGCF or IBCF, so it is outside the operator's trust */
	TOKEN_WITHHELD = 8, /* the caller's identity and location are */
};

typedef struct
{
	flow_t flow;
	uint8_t flags;
	bool is_from_this_run; /* set by token_read() */
	char hop[URI_MAX]; /* the neighbour that does not show in the flow; may be
						  empty */
} token_t;

/* Loads the key from `key_file`, which is created if need be. Without that
 * parameter each run has its own. */
bool token_init(void);

/* Random, and the same in all processes of one run. */
uint64_t token_boot_id(void);

/* Adds ";emerg=...", valid only with the same two texts: for a dialog, its
 * Call-ID and its caller's tag. */
void token_write(text_t *out, const token_t *token, span_t call_id, span_t tag);

/* Reads the token in the top Route. */
bool token_read(sip_msg_t *msg, span_t call_id, span_t tag, token_t *token);

/* The token of a Route or Record-Route entry, unread; empty if it has none. */
span_t token_in(span_t entry);

/* Removes our entries from the top of Route: one, or two where the transport
 * changes. */
bool token_pop_routes(sip_msg_t *msg);

/* From a response to a request that we Record-Routed: the caller's route set
 * beyond us. */
void token_write_routes_beyond(
		text_t *out, sip_msg_t *request, sip_msg_t *response);

/* Sets `hop` to the request's top Record-Route, or else to its source. */
void token_set_previous_hop(token_t *token, sip_msg_t *msg);

/* Adds 24 hex digits that stand for the two texts, and for no others that
 * anyone can find. */
void token_write_digest(text_t *out, span_t one, span_t other);

/* Whether the top Route has a token at all, valid or not. */
bool token_is_present(sip_msg_t *msg);

/* Reads it from a request in a dialog, and says which side sent that. */
bool token_read_dialog(sip_msg_t *msg, token_t *token, bool *from_caller);

/* Script function. Whether a request is in a dialog that this module
 * Record-Routed. */
bool token_is_our_dialog(sip_msg_t *msg);

/* Record-Routes with a token, unless rr is not loaded or the script has done it
 * already. */
void token_record_route(sip_msg_t *msg, const token_t *token);

#endif
