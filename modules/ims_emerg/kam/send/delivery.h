/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gets a request to the next hop that the script or a role has named: by an
 * address that is known already, over the transport that suits its length, and
 * to a second address if the first is silent. The script sees one attempt. */
#ifndef IMS_EMERG_KAM_SEND_DELIVERY_H
#define IMS_EMERG_KAM_SEND_DELIVERY_H

#include <stdatomic.h>

#include "../glue/transaction.h"
#include "../message/flow.h"

/* It is an XAVP of the transaction, and is guarded as a call is. */
typedef struct
{
	flow_t address;	 /* of the latest branch; its port is 0 if it has none */
	flow_t fallback; /* for a name that does not resolve; likewise */
	flow_t tried;	 /* the hop's first address, once that has failed */
	long noted_at;	 /* when that last responded */
	int branch;
	bool is_parked; /* the branch went nowhere, for want of an address */
	bool is_on_tcp; /* it may have moved there for its length */
	bool is_retrying, watches_failures;
	/* A bit for each branch that went out, and for each that had a final
	 * response. */
	atomic_uint sent, settled;
	char next_hop[URI_MAX]; /* empty if there is no other way to it */
} delivery_t;

bool delivery_init(delivery_t *(*of_current_call)(void));

/* That of the request or transaction being handled, or NULL. */
delivery_t *delivery_current(void);

/* The same, begun if there is none. Callbacks for each branch that were
 * registered earlier run after its own. */
delivery_t *delivery_open(sip_msg_t *msg);

/* A call holds its own, and passes it these events. That saves it an XAVP and a
 * callback. */
#define DELIVERY_EVENTS                                                        \
	(TMCB_REQUEST_FWDED | TMCB_REQUEST_SENT | TMCB_RESPONSE_IN)
void delivery_clear(delivery_t *delivery);
void delivery_hear(delivery_t *delivery, tm_cell_t *t, int type,
		struct tmcb_params *event);

/* Begins one only if the request, as it is routed now, has any need of it.
 * `fallback` may be NULL. Always true. */
bool delivery_prepare(sip_msg_t *msg, const flow_t *fallback);

/* As t_relay(), which does all of the above but choose the transport. */
bool delivery_relay(sip_msg_t *msg);

/* Once the caller has its answer: keeps the transaction while a branch that was
 * given up on may still send a 2xx. */
void delivery_await_late_answers(delivery_t *delivery, const tm_cell_t *t);

#endif
