/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests that this node originates. None waits for DNS or for its answer, and
 * a long one goes over TCP as a relayed one does. */
#ifndef IMS_EMERG_KAM_SEND_OWN_REQUEST_H
#define IMS_EMERG_KAM_SEND_OWN_REQUEST_H

#include "../glue/transaction.h"
#include "../message/flow.h"

/* A BYE in the caller's place skips this many CSeq numbers, which is more than
 * the caller's PRACKs and UPDATEs in the early dialog can have used. */
#define EARLY_REQUESTS 100

/* Sends a request outside any dialog. False if the host has no address yet. */
bool own_request_send(
		const char *method, span_t uri, span_t headers, span_t body);

typedef struct
{
	const char *method;
	long cseq;
	span_t headers, body;
	/* If set, it gets TMCB_LOCAL_COMPLETED and TMCB_DESTROY. */
	transaction_cb *on_result;
	void *parameter;
} own_request_t;

typedef struct
{
	span_t call_id, local_uri, local_tag, remote_uri, remote_tag;
	span_t target, routes;
	flow_t fallback; /* for while the next hop's name is not known */
} own_dialog_t;

/* Sends a request in a dialog. For the one that begins the dialog, `remote_tag`
 * is empty. */
bool own_request_in(const own_dialog_t *dialog, const own_request_t *own);

/* Sends a request in the caller's place, in the dialog that a response to a
 * relayed request has begun. If the next hop's name is not known, it goes to
 * where the response came from. */
bool own_request_within(
		sip_msg_t *request, sip_msg_t *response, const own_request_t *own);

/* The same, with the route set beyond us given. */
bool own_request_along(
		span_t routes, sip_msg_t *response, const own_request_t *own);

/* Has the next hop of that dialog resolved ahead of its first request. */
void own_request_expect_dialog(sip_msg_t *request, sip_msg_t *response);

#endif
