/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A hop is a neighbouring SIP server, named by a URI. This gives its addresses,
 * and what is known of them. Nothing here waits for DNS. */
#ifndef IMS_EMERG_KAM_HOPS_NEXT_HOP_H
#define IMS_EMERG_KAM_HOPS_NEXT_HOP_H

#include "../state/names.h"
#include "endpoints.h"

/* For the monitor: keeps the hop resolved and probed. */
void next_hop_keep(span_t uri);

/* For the monitor: keeps the hop resolved for next_hop_is_source(), with no
 * probes. */
void next_hop_keep_as_source(span_t uri);

/* Starts to resolve a hop that a server has just named, before a call is sent
 * there. */
void next_hop_expect(span_t uri);

typedef enum
{
	NEXT_HOP_NO_SIP,  /* not a SIP URI */
	NEXT_HOP_ADDRESS, /* the URI has an IP address */
	NEXT_HOP_RESOLVED,
	NEXT_HOP_PENDING,
	NEXT_HOP_UNRESOLVED
} next_hop_result_t;

/* Chooses the hop's best address, other than `tried`, which may be NULL. */
next_hop_result_t next_hop_choose(
		span_t uri, const flow_t *tried, flow_t *address);

/* The hop's best address, for a caller that cannot wait for DNS. False if none
 * is known now. */
bool next_hop_address(span_t uri, flow_t *address);

/* Each is_ flag is true if it holds for every address of the hop, or if DNS
 * says that it has none. */
typedef struct
{
	bool is_dead, is_avoided, is_skipped;
	/* It is dead, or has left several probes unanswered and never answered. */
	bool is_unreachable;
	/* Some address has answered, has not been silent since, and is not failing
	 * calls. */
	bool has_live_address;
	long answered_at; /* the latest of any address */
} next_hop_state_t;

next_hop_state_t next_hop_state(span_t uri);

/* True if the request comes from that hop. */
bool next_hop_is_source(span_t uri, const sip_msg_t *request);

/* True if the URI leads to an address that the tables or parameters lead to,
 * over any transport. */
bool next_hop_is_kept(span_t uri);

/* True if the hop has this address, which is written as by flow_write(). */
bool next_hop_leads_to(span_t uri, span_t endpoint);

#endif
