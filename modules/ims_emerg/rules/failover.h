/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a node does when the next hop does not take a call. */
#ifndef IMS_EMERG_RULES_FAILOVER_H
#define IMS_EMERG_RULES_FAILOVER_H

#include "choose.h"

/* A response from 300 up. */
typedef struct
{
	int status;
	bool is_to_message;
	bool acknowledges_ecall;
} refusal_t;

/* Whether a refusal goes back to the caller, and no other way is tried.
 * `listed` has the operator's further statuses, such as "6xx,486". */
bool failover_answer_stands(refusal_t refusal, span_t listed);

/* Whether each entry of such a list is a status from 300 to 699, or a class. */
bool failover_list_is_valid(span_t listed);

/* Whether a Reason header says that the call has failed. */
bool failover_reason_is_failure(span_t reasons);

/* Whether an INVITE's answer shows that the centre is down. */
bool failover_blames_psap(int status, bool has_rung);

/* Within a tier, PSAPs are tried in this order. */
typedef enum
{
	PSAP_UP,
	PSAP_FULL,
	PSAP_FAILED,
	PSAP_DEFERRED,
	/* It has failed in a way that made a caller wait. */
	PSAP_STALLING,
	PSAP_DOWN
} psap_health_t;

/* The lower is tried first. So one that has just failed waits behind its
 * backups, but is still more apt than the default, unless trying it costs time.
 */
static inline unsigned failover_rank(tier_t tier, psap_health_t health)
{
	unsigned place = tier;

	if(health == PSAP_STALLING)
		place += TIER_LAST_RESORT + 1;
	return place * (PSAP_DOWN + 1) + health;
}

/* Sorts the choice by rank, and drops those that are down, unless all are.
 * `health` is in the choice's order, before and after. */
void failover_order(choice_t *choice, psap_health_t *health);

#endif
