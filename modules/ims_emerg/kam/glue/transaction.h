/* SPDX-License-Identifier: GPL-2.0-or-later */
/* tm's transactions. */
#ifndef IMS_EMERG_KAM_GLUE_TRANSACTION_H
#define IMS_EMERG_KAM_GLUE_TRANSACTION_H

#include "../runtime/apis.h"

/* The transaction being handled, or NULL. */
tm_cell_t *transaction_current(void);

/* tm's reply lock, which a process that holds it may take again. */
void transaction_lock(tm_cell_t *t);
void transaction_unlock(tm_cell_t *t);

/* Has each response to the request edited, of any status, before tm relays it.
 */
typedef void response_edit_f(sip_msg_t *request, sip_msg_t *response);
bool transaction_edit_responses(sip_msg_t *request, response_edit_f *edit);

/* Should the request's connection close, its responses go to the port in its
 * Via (RFC 3261 18.2.2), also with rport. */
void transaction_outlast_connection(tm_cell_t *t);

/* The rest needs the lock. Open: neither the branch nor the caller has a final
 * answer. */
bool transaction_branch_is_open(const tm_cell_t *t, int branch);

/* Has an open branch time out at the next tick. A response may undo that, so
 * repeat it while the branch is open. */
void transaction_expire_branch(tm_cell_t *t, int branch);

/* Has an open branch sent again from the next tick on, as one over UDP is. */
bool transaction_retransmit_to(
		tm_cell_t *t, int branch, const struct dest_info *to);

#endif
