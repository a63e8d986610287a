/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each emergency INVITE that gets a transaction gets 100 Trying, also where the
 * cfg has turned that off. With none, the sender takes us for dead. */
#ifndef IMS_EMERG_KAM_CALL_TRYING_H
#define IMS_EMERG_KAM_CALL_TRYING_H

#include <stdbool.h>

/* From mod_init. */
bool trying_init(void);

#endif
