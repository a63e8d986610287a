/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One branch of a tm transaction, by its number. Hold the transaction's lock,
 * as tm does in a failure route. */
#ifndef IMS_EMERG_KAM_GLUE_BRANCH_H
#define IMS_EMERG_KAM_GLUE_BRANCH_H

#include "transaction.h"

/* True while neither the branch nor the caller has a final answer. */
bool branch_is_open(const tm_cell_t *t, int branch);

/* The status of its last response, or 408 once it has timed out; 0 before any.
 */
int branch_status(const tm_cell_t *t, int branch);

/* Its final response, while tm handles that; NULL if tm made one up. */
sip_msg_t *branch_response(const tm_cell_t *t, int branch);

/* True if the next hop has sent any response, even a 100. */
bool branch_has_responded(const tm_cell_t *t, int branch);

bool branch_has_timed_out(const tm_cell_t *t, int branch);
bool branch_is_cancelled(const tm_cell_t *t, int branch);

/* Its Request-URI. */
span_t branch_uri(const tm_cell_t *t, int branch);

/* The address, port and transport that it was sent to. The transport is 0 if it
 * got none. */
flow_t branch_destination(const tm_cell_t *t, int branch);

/* Has an open branch time out at the next tick. A response may undo that, so
 * repeat it while the branch is open. */
void branch_expire(tm_cell_t *t, int branch);

/* Has a branch that timed out take a 2xx after all. tm would drop it. */
void branch_reopen(tm_cell_t *t, int branch);

/* Keeps tm from showing the script a timeout of this branch as the call's
 * answer. */
void branch_hide_timeout(tm_cell_t *t, int branch);

void branch_stop_retransmitting(tm_cell_t *t, int branch);

/* Has an open branch sent to `to` from the next tick on, with the
 * retransmissions of UDP. False if its timer is just firing. */
bool branch_retransmit_to(tm_cell_t *t, int branch, const struct dest_info *to);

/* True if the script has armed a branch failure route for it. */
bool branch_has_own_failure_route(const tm_cell_t *t, int branch);

/* Gives the next branch the failure route and the branch route that this one
 * had. */
void branch_pass_on_routes(tm_cell_t *t, int branch);

/* Keeps the script's failure route from running when this branch fails. */
void branch_disarm_failure_route(tm_cell_t *t, int branch);

/* At TMCB_REQUEST_FWDED: has tm fail to build this branch. It takes no memory.
 */
void branch_refuse_to_build(sip_msg_t *request);

#endif
