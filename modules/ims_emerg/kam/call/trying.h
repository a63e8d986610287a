/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each emergency INVITE that gets a transaction gets 100 Trying, also where the
 * cfg has turned that off. With none, the sender takes us for dead. */
#ifndef IMS_EMERG_KAM_CALL_TRYING_H
#define IMS_EMERG_KAM_CALL_TRYING_H

#include "../message/message.h"

/* From mod_init. */
bool trying_init(void);

/* Turns the 100 on again for an emergency INVITE. The script may have turned it
 * off after it made the transaction. */
void trying_turn_on(sip_msg_t *request);

#endif
