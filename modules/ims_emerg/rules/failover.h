/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the E-CSCF does when a PSAP does not take a call. */
#ifndef IMS_EMERG_RULES_FAILOVER_H
#define IMS_EMERG_RULES_FAILOVER_H

#include "choose.h"

/* Whether a final answer goes back to the caller, and no other PSAP is tried.
 * `status` is 408 for silence and 0 if the request could not be sent. */
bool failover_answer_stands(int status, bool ecall_acknowledged);

/* Whether an INVITE's answer shows that the centre is down. */
bool failover_blames_psap(int status, bool has_rung);

/* Within a tier, PSAPs are tried in this order. */
typedef enum
{
	PSAP_UP,
	PSAP_FULL,
	PSAP_FAILED,
	PSAP_DEFERRED,
	PSAP_DOWN
} psap_health_t;

/* The lower is tried first. So one that has just failed waits behind its
 * backups, but is still more apt than the default. */
static inline unsigned failover_rank(tier_t tier, psap_health_t health)
{
	return tier * (PSAP_DOWN + 1) + health;
}

/* Sorts the choice by rank, and drops those that are down, unless all are.
 * `health` is in the choice's order, before and after. */
void failover_order(choice_t *choice, psap_health_t *health);

#endif
