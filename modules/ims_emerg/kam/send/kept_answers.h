/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A callee repeats its 2xx for 32 s if the ACK is lost, and the transaction is
 * gone after 5. Keeping that would take some 50 kB. So only the 2xx is kept, as
 * we have edited it, and a later copy makes us send that again. */
#ifndef IMS_EMERG_KAM_SEND_KEPT_ANSWERS_H
#define IMS_EMERG_KAM_SEND_KEPT_ANSWERS_H

#include "../glue/transaction.h"

bool kept_answers_init(void);

/* Call it with the lock of a transaction that is about to end. It keeps nothing
 * unless that has relayed a 2xx to an INVITE. */
void kept_answers_add(const tm_cell_t *t);

/* For a 2xx that has no transaction, or an INVITE. False if it is no copy of
 * one whose answer is kept. */
bool kept_answers_repeat(sip_msg_t *msg);

#endif
