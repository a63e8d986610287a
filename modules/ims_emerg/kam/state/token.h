/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Signed flow tokens, as in RFC 5626, carried in a Record-Route or Path URI.
 * With them a later request is routed and checked with no state, also after a
 * restart. */
#ifndef IMS_EMERG_KAM_STATE_TOKEN_H
#define IMS_EMERG_KAM_STATE_TOKEN_H

#include "../message/flow.h"
#include "signing.h"

#define TOKEN_PARAM "emerg"
#define TOKEN_MAX 1400

enum
{
	TOKEN_EMERGENCY = 1,
	TOKEN_PHONE_IS_CALLEE = 2,
	/* Not a BGCF or IBCF, so it is outside the operator's trust. */
	TOKEN_HOP_IS_PSAP = 4,
	/* The caller's identity and location are. */
	TOKEN_WITHHELD = 8,
	/* It was made for a response, so only the caller's side has it. */
	TOKEN_FOR_CALLER = 16,
	/* Only one of the two is. */
	TOKEN_IDENTITY_WITHHELD = 32,
	TOKEN_LOCATION_WITHHELD = 64,
	TOKEN_PSAP_IS_IN_PSTN = 128,
	/* What the PSAP can take. A Path's token has no room for these. */
	TOKEN_NO_MULTIPART = 256,
	TOKEN_NO_GEOLOCATION = 512,
	/* It knows the caller by an LRF's number alone. */
	TOKEN_HAS_REFERENCE = 1024
};

/* Where a dialog's requests go beyond us, as digests. */
typedef struct
{
	uint64_t routes, target;
} dialog_end_t;

typedef struct
{
	flow_t flow;
	flow_t next; /* where the initial request was sent; its port may be 0 */
	dialog_end_t end; /* the far one, for whoever has this token */
	unsigned flags;
	bool is_from_this_run, is_expired, knows_end; /* set by reading */
	char hop[URI_MAX]; /* the neighbour that is not `flow`, or empty */
} token_t;

/* Adds its hex digits. It is valid only with the same two texts: a dialog's
 * Call-ID and caller's tag, or none for a Path. */
void token_write(text_t *out, const token_t *token, span_t call_id, span_t tag);
bool token_read(span_t hex, span_t call_id, span_t tag, token_t *token);

/* Reads any node's token, with no check of its signature. */
bool token_peek(span_t hex, token_t *token);

/* The digits in a Route or Record-Route entry, and in a request's top Route;
 * empty if there are none. */
span_t token_in(span_t entry);
span_t token_in_route(sip_msg_t *msg);

/* These read the top Route. The second also says whose tags the request has. */
bool token_read_path(sip_msg_t *msg, token_t *token);
bool token_read_dialog(sip_msg_t *msg, token_t *token, bool *from_caller);

/* Script function. Whether a request is in a dialog that this module
 * Record-Routed. */
bool token_is_our_dialog(sip_msg_t *msg);

#endif
