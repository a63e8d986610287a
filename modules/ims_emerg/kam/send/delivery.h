/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gets a request to the next hop that the script or a role has named. It uses
 * an address that is resolved already, picks the transport by the request's
 * length, and tries a second address if the first is silent. To the script all
 * this is one attempt.
 *
 * It works from tm's callbacks, so all but the choice of transport holds under
 * a plain t_relay() too. */
#ifndef IMS_EMERG_KAM_SEND_DELIVERY_H
#define IMS_EMERG_KAM_SEND_DELIVERY_H

#include <stdatomic.h>

#include "../glue/transaction.h"
#include "../message/flow.h"

/* It lives as long as the transaction, and tm's reply lock guards it. A flow
 * whose port is 0 is not set. */
typedef struct
{
	/* The number of the latest branch, and where it went. */
	int branch;
	flow_t address;
	/* The address to use if the hop's name does not resolve. */
	flow_t fallback;
	/* The hop's first address, once that has been silent. */
	flow_t tried;
	/* clock_ms() when a response was last noted with `address`'s endpoint. */
	long noted_at;
	/* The latest branch went to the parking place, as the hop has no address.
	 */
	bool is_parked;
	/* Kamailio was allowed to move the latest branch to TCP for its length. */
	bool may_be_on_tcp;
	/* We are building a further branch to the same hop. */
	bool is_retrying;
	/* Our callback for failed branches is registered. */
	bool watches_failures;
	/* The latest branch's text was cut, and cannot be sent again. */
	bool is_shortened;
	/* Its hop has missed the probes too, so UDP would fare no better than TCP.
	 */
	bool has_missed_probes;
	/* A final response has come that may well come again: one that came twice,
	 * or after the caller's answer. */
	bool expects_repeats;
	/* A branch was refused. That is repeated only if our ACK is lost. */
	bool was_refused;
	/* A bit for each branch that went out, and for each that had a final
	 * response. */
	atomic_uint sent, settled;
	/* The hop's URI; empty if there is no second way to try it. Keep this
	 * member last: delivery_clear() zeroes only its first byte. */
	char next_hop[URI_MAX];
} delivery_t;

/* From mod_init. `of_current_call` gives the delivery that the current call
 * holds, or NULL. */
bool delivery_init(delivery_t *(*of_current_call)(void));

/* The delivery of the request or transaction being handled, or NULL. */
delivery_t *delivery_current(void);

/* A call holds its delivery in its own memory, which saves an XAVP and a
 * callback. It clears that once, and passes each of these events on to
 * delivery_hear(). */
#define DELIVERY_EVENTS                                                        \
	(TMCB_REQUEST_FWDED | TMCB_REQUEST_SENT | TMCB_RESPONSE_IN                 \
			| TMCB_RESPONSE_READY)
void delivery_clear(delivery_t *delivery);
void delivery_hear(delivery_t *delivery, tm_cell_t *t, int type,
		struct tmcb_params *event);

/* Begins a delivery if the request needs one: its next hop is a name, or it is
 * very long. With or without one, late responses will find its transaction.
 * `fallback` may be NULL. */
void delivery_prepare(sip_msg_t *msg, const flow_t *fallback);

/* Notes a branch's final response. Hold the transaction's lock. */
void delivery_note_final(
		delivery_t *delivery, const tm_cell_t *t, int branch, int status);

/* t_relay() with a delivery, and with TCP for a long request. False if the
 * request went nowhere. */
bool delivery_relay(sip_msg_t *msg);

#endif
