/* SPDX-License-Identifier: GPL-2.0-or-later */
/* tm's transactions. Outside this folder a tm_cell_t is only passed on, and
 * never looked into. */
#ifndef IMS_EMERG_KAM_GLUE_TRANSACTION_H
#define IMS_EMERG_KAM_GLUE_TRANSACTION_H

#include "../message/flow.h"
#include "../runtime/apis.h"

/* tm's clock ticks 16 times a second. */
#define TM_TICK_MS 62

/* Names a transaction in any process, and stays safe to use after its end. */
typedef struct
{
	unsigned index, label;
} transaction_id_t;

transaction_id_t transaction_id(const tm_cell_t *t);

/* The transaction being handled, or NULL. */
tm_cell_t *transaction_current(void);

/* Gives the request a transaction if it has none. False for a retransmission,
 * and with no memory. */
bool transaction_ensure(sip_msg_t *request);

/* Finds a transaction and keeps it from being freed. NULL if it has ended. */
tm_cell_t *transaction_hold(transaction_id_t id);
void transaction_release(tm_cell_t *t);

/* transaction_hold() makes its transaction the current one. This undoes that.
 */
void transaction_leave(void);

/* Finds and holds a response's transaction before tm has seen the response.
 * NULL if it has none. */
tm_cell_t *transaction_match(sip_msg_t *response, int *branch);

/* Undoes transaction_match(), so that tm can match the response itself. */
void transaction_unmatch(tm_cell_t *t, int branch, sip_msg_t *response);

/* tm's reply lock, which a process that holds it may take again. */
void transaction_lock(tm_cell_t *t);
void transaction_unlock(tm_cell_t *t);

/* tm's copy of the request, in shared memory; NULL for a request of our own. */
sip_msg_t *transaction_request(const tm_cell_t *t);

/* The status of the last response that the caller was sent; 0 before any. */
int transaction_status(const tm_cell_t *t);

bool transaction_has_final_answer(const tm_cell_t *t);
bool transaction_is_invite(const tm_cell_t *t);
bool transaction_is_cancelled(const tm_cell_t *t);
bool transaction_is_suspended(const tm_cell_t *t);

/* How many branches it has. While one is being built, this is its number. */
int transaction_branch_count(const tm_cell_t *t);

/* The XAVP of that name, for a transaction that is not the current one. NULL if
 * it has none. */
const sr_xavp_t *transaction_xavp(const tm_cell_t *t, str *name);

/* tm's fr_timer for this transaction: how long a new branch may stay silent,
 * and how long a refusal is retransmitted. */
long transaction_silence_timeout(const tm_cell_t *t);
void transaction_set_silence_timeout(tm_cell_t *t, long ms);

/* Keeps tm from timing out the branch that is being built, so that only
 * branch_expire() does. tm's clock jumps when the wall clock is stepped.
 *
 * It gives what tm would have allowed after a provisional response, and for the
 * whole transaction. Each is 0 unless it has been set since the last call. */
typedef struct
{
	long progress, lifetime;
} tm_limits_t;
tm_limits_t transaction_take_over_timers(tm_cell_t *t);

/* True while a refusal is being retransmitted for want of its ACK. */
bool transaction_awaits_ack(const tm_cell_t *t);

/* The 2xx to an INVITE, as it was sent to the caller. */
typedef struct
{
	int branch;
	span_t text;
	struct dest_info to;
} relayed_answer_t;

/* False if the transaction has relayed none. */
bool transaction_relayed_answer(const tm_cell_t *t, relayed_answer_t *answer);

/* Sends the caller's last response again, if that goes over UDP. */
void transaction_repeat_response(tm_cell_t *t);

/* Has tm treat the transaction as one whose CANCEL has come. */
void transaction_mark_cancelled(tm_cell_t *t);

/* While a failure is handled: true if the script has armed a failure route for
 * it. */
bool transaction_has_failure_route(const tm_cell_t *t);

/* tm disarms the script's branch route when it relays. This arms it again. */
void transaction_rearm_branch_route(tm_cell_t *t);

/* The response that a callback of tm is about; NULL if tm made it up, as at a
 * timeout. */
sip_msg_t *transaction_event_response(const struct tmcb_params *event);

/* Has `edit` called for each response to the request, of any status, before tm
 * relays it. False with no memory, but never for ACK and BYE, which must pass.
 */
typedef void response_edit_f(sip_msg_t *request, sip_msg_t *response);
bool transaction_edit_responses(sip_msg_t *request, response_edit_f *edit);

/* Sends the caller's responses from this socket, and to this port of its host.
 */
void transaction_redirect_responses(
		tm_cell_t *t, struct socket_info *socket, unsigned short port);

/* Should the request's connection close, its responses go to the port in its
 * Via (RFC 3261 18.2.2), also with rport. */
void transaction_outlast_connection(tm_cell_t *t);

#endif
