/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps from a PSAP who calls and from where (TS 24.229 5.11.1, RFC 3323). The
 * `flags` are a token's. */
#ifndef IMS_EMERG_KAM_ECSCF_PRIVACY_H
#define IMS_EMERG_KAM_ECSCF_PRIVACY_H

#include "../message/message.h"

/* What a message of the caller's asks for, and policy allows, as such flags. */
unsigned privacy_asked_by(sip_msg_t *msg);

bool privacy_hides_identity(unsigned flags);
bool privacy_hides_location(unsigned flags);

/* The headers of a request or response of the caller's. */
void privacy_edit_headers(sip_msg_t *msg, unsigned flags);

/* Gives the caller its own From back. */
void privacy_restore_from(sip_msg_t *request, sip_msg_t *response);

#endif
