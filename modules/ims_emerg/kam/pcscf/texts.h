/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The texts that may go to the core over an emergency registration. */
#ifndef IMS_EMERG_KAM_PCSCF_TEXTS_H
#define IMS_EMERG_KAM_PCSCF_TEXTS_H

#include "../message/message.h"

bool texts_init(void);

/* Notes a text that the network sends to a phone. */
void texts_note_delivery(sip_msg_t *msg);

/* True for a text to an emergency number, and for a phone's report that goes
 * back to the sender of a text that was noted. Without that report the SMS
 * centre would send a PSAP's reply again and again. */
bool texts_may_pass(sip_msg_t *msg);

#endif
