/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's clock: keep-alives for the dialogs that agreed on them (RFC
 * 6223), and the renewal of registrations. */
#ifndef IMS_EMERG_KAM_UE_KEEPALIVE_H
#define IMS_EMERG_KAM_UE_KEEPALIVE_H

#include "../base/message.h"
#include "../state/store.h"

bool keepalive_init(void);

/* Notes in a dialog's record what a response's Via has agreed to. */
void keepalive_note(json_t *record, sip_msg_t *response);

#endif
