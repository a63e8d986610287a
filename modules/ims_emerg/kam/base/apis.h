/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The other modules that this one calls. tm and sl are required; the rest are
 * used if loaded. */
#ifndef IMS_EMERG_KAM_BASE_APIS_H
#define IMS_EMERG_KAM_BASE_APIS_H

#include <stdbool.h>

#include "modules/rr/api.h"
#include "modules/sl/sl.h"
#include "modules/tm/tm_load.h"

#include "../../sip/span.h"

extern struct tm_binds tm_api;
extern sl_api_t sl_api;
extern rr_api_t rr_api; /* zeroed without rr */

bool apis_bind(void);

/* Has tm call back for each response to the request that it relays, in time to
 * edit it. An ACK has none. */
bool apis_watch_responses(sip_msg_t *request, transaction_cb callback);

/* Sends a request of our own outside any dialog, and does not wait for its
 * answer. */
bool apis_send_request(
		const char *method, span_t uri, span_t headers, span_t body);

/* The transaction being handled, or NULL. */
tm_cell_t *apis_transaction(void);

#endif
