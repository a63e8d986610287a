/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's timer: keep-alives for the dialogs that agreed on them (RFC
 * 6223), and the renewal of registrations. */
#ifndef IMS_EMERG_KAM_UE_TIMER_H
#define IMS_EMERG_KAM_UE_TIMER_H

#include "../message/message.h"
#include "../state/store.h"

bool ue_timer_init(void);

/* Notes in a dialog's record what a response's Via has agreed to. */
void ue_timer_note_keepalive(json_t *record, sip_msg_t *response);

#endif
