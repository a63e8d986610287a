/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Calls that come in to the gateway from its P-CSCF. */
#ifndef IMS_EMERG_KAM_UE_INBOUND_H
#define IMS_EMERG_KAM_UE_INBOUND_H

#include "../message/message.h"

/* Notes an emergency caller, so that a PSAP's callback can find it. */
void inbound_note_caller(sip_msg_t *msg);

/* Script functions. */
bool inbound_is_from_pcscf(sip_msg_t *msg);
bool inbound_to_caller(sip_msg_t *msg);

#endif
