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

typedef enum
{
	PSAP_UP,
	PSAP_FAILED,
	PSAP_DOWN
} psap_health_t;

/* Gives the order in which to try PSAPs, as their positions, and how many there
 * are. The first `chain` of them are a centre and its backups. */
size_t failover_order(
		const psap_health_t *health, size_t count, size_t chain, size_t *order);

#endif
