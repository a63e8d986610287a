/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Passes BYE and CANCEL on when tm has no shared memory for them. What ends a
 * call is what frees memory. */
#ifndef IMS_EMERG_KAM_CALL_HANG_UP_H
#define IMS_EMERG_KAM_CALL_HANG_UP_H

#include "../message/message.h"

/* From mod_init. A CANCEL needs nothing of the script. */
bool hang_up_init(void);

/* Forwards a BYE once, with no transaction, and answers it. */
bool hang_up_forward_bye(sip_msg_t *bye);

#endif
