/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a transaction whose caller has the final answer able to take responses.
 *
 * tm puts such a transaction on its wait timer. From Kamailio 6.1 on it then
 * matches no response to it, since it may be freed at any moment, and the core
 * relays a late or repeated one as it is. So we hold the transaction, and let
 * it reach the wait timer only when its time is over. */
#ifndef IMS_EMERG_KAM_GLUE_LINGERING_H
#define IMS_EMERG_KAM_GLUE_LINGERING_H

#include "transaction.h"

/* RFC 3261 Timers B and H, in milliseconds. */
#define LONGEST_LINGERING 32000

/* Both functions run in a timer process, with the transaction locked. */
typedef struct
{
	/* True if the transaction must stay for longer. */
	bool (*is_needed)(const tm_cell_t *t, const void *subject);
	void (*on_end)(const tm_cell_t *t);
	const void *subject;
} lingering_plan_t;

/* Call it at TMCB_RESPONSE_READY of a final answer; a second call does nothing.
 * The transaction stays for tm's `wt_timer`, and then for as long as
 * `is_needed` is true, up to 32 s. With no memory tm treats it as any other. */
void lingering_begin(tm_cell_t *t, lingering_plan_t plan);

#endif
