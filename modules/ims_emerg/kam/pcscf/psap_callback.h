/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A PSAP's call back to someone who has called it (RFC 7090, RFC 6881 10). */
#ifndef IMS_EMERG_KAM_PCSCF_PSAP_CALLBACK_H
#define IMS_EMERG_KAM_PCSCF_PSAP_CALLBACK_H

#include "../message/message.h"

/* Notes an emergency caller's flow and identities. */
void psap_callback_note_caller(sip_msg_t *msg);

/* Script function. Whether the callee has made an emergency call within
 * `callback_window`. */
bool psap_callback_is_expected(sip_msg_t *msg);

/* Script function. Whether the asserted identity is in `callback_psaps` or in
 * psaps.csv. */
bool psap_callback_is_from_psap(sip_msg_t *msg);

#endif
