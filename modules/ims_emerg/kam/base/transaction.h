/* SPDX-License-Identifier: GPL-2.0-or-later */
/* tm's transactions. */
#ifndef IMS_EMERG_KAM_BASE_TRANSACTION_H
#define IMS_EMERG_KAM_BASE_TRANSACTION_H

#include "apis.h"

/* The transaction being handled, or NULL. */
tm_cell_t *transaction_current(void);

/* tm's reply lock, which a process that holds it may take again. */
void transaction_lock(tm_cell_t *t);
void transaction_unlock(tm_cell_t *t);

/* Has tm call back for each response to the request that it relays, in time to
 * edit it. An ACK has none. */
bool transaction_watch_responses(sip_msg_t *request, transaction_cb callback);

#endif
