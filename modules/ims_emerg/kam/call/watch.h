/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the time of an emergency INVITE, in place of tm's timers. It ends each
 * attempt whose turn is over, and makes up for datagrams that SIP itself would
 * not send again. It takes no memory, and goes by the monotonic clock. */
#ifndef IMS_EMERG_KAM_CALL_WATCH_H
#define IMS_EMERG_KAM_CALL_WATCH_H

#include "call.h"

/* Call it as each branch of the current attempt is built. It does nothing for
 * an attempt with no turn, which is any but an emergency INVITE's. */
void watch_branch(call_t *call, tm_cell_t *t);

#endif
