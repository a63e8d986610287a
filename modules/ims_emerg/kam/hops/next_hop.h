/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A server by its SIP URI: its addresses, and what is known of them. Nothing
 * here waits for DNS. */
#ifndef IMS_EMERG_KAM_HOPS_NEXT_HOP_H
#define IMS_EMERG_KAM_HOPS_NEXT_HOP_H

#include "../state/names.h"
#include "endpoints.h"

/* For the monitor: has it resolved and probed from now on. */
void next_hop_keep(span_t uri);

/* Has it resolved for next_hop_is_source(), and not probed. */
void next_hop_keep_as_source(span_t uri);

/* For one that a server has just named, and that a call may come to. */
void next_hop_expect(span_t uri);

typedef enum
{
	NEXT_HOP_NO_SIP,  /* not a SIP URI */
	NEXT_HOP_ADDRESS, /* the URI holds it */
	NEXT_HOP_RESOLVED,
	NEXT_HOP_PENDING,
	NEXT_HOP_UNRESOLVED
} next_hop_result_t;

/* Its best address, other than `tried`, which may be NULL. */
next_hop_result_t next_hop_choose(
		span_t uri, const flow_t *tried, flow_t *address);

/* The same for who cannot wait: false unless there is one now. */
bool next_hop_address(span_t uri, flow_t *address);

/* Each of the first three holds of all its addresses, or if its name has none.
 */
typedef struct
{
	bool is_dead, is_avoided, is_skipped;
	long answered_at, revived_at; /* the latest of any */
} next_hop_state_t;

next_hop_state_t next_hop_state(span_t uri);

bool next_hop_is_source(span_t uri, const sip_msg_t *request);

/* Whether it is one that the tables or parameters lead to, over any transport.
 */
bool next_hop_is_kept(span_t uri);

/* Whether one of its addresses is that, as flow_write() gives it. */
bool next_hop_leads_to(span_t uri, span_t endpoint);

#endif
