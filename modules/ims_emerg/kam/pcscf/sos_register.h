/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An emergency REGISTER on its way to the core, and its refusal (TS 24.229
 * 5.2.10.1, 5.2.10.5). */
#ifndef IMS_EMERG_KAM_PCSCF_SOS_REGISTER_H
#define IMS_EMERG_KAM_PCSCF_SOS_REGISTER_H

#include "../message/message.h"
#include "../runtime/apis.h"

/* For one that is about to be relayed: gives it priority, and has it refused
 * should the core stay silent. `t` may be NULL. */
void sos_register_watch(sip_msg_t *request, tm_cell_t *t);

/* Script function. `status` is "403" or "420". If unregistered callers are
 * served, the answer tells the phone to call so. */
bool sos_register_refuse(sip_msg_t *msg, span_t status);

#endif
