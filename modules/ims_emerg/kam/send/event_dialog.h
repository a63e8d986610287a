/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One end of a subscription's dialog (RFC 6665), kept in shared memory. */
#ifndef IMS_EMERG_KAM_SEND_EVENT_DIALOG_H
#define IMS_EMERG_KAM_SEND_EVENT_DIALOG_H

#include "../../sip/uri.h"
#include "own_request.h"

#define EVENT_ID_MAX 256

typedef struct
{
	char call_id[EVENT_ID_MAX], local_tag[EVENT_ID_MAX],
			remote_tag[EVENT_ID_MAX];
	char local_uri[URI_MAX], remote_uri[URI_MAX], target[URI_MAX],
			routes[2 * URI_MAX];
	char contact[URI_MAX]; /* our own */
	char event[2 * EVENT_ID_MAX];
	char icid[128];
	flow_t peer;
	long cseq;
} event_dialog_t;

/* Takes the far end's tag, Contact and route set from its SUBSCRIBE or NOTIFY,
 * or from its answer to ours. False if they do not fit. */
bool event_dialog_learn(event_dialog_t *dialog, sip_msg_t *msg);

/* Sends a request with the dialog's `cseq`. It gains Contact, Event and
 * P-Charging-Vector. */
bool event_dialog_send(const event_dialog_t *dialog, own_request_t request);

#endif
