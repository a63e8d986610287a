/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The edge of the trust domain: what a phone may not claim, and what it must
 * not see. */
#ifndef IMS_EMERG_KAM_PCSCF_TRUST_BOUNDARY_H
#define IMS_EMERG_KAM_PCSCF_TRUST_BOUNDARY_H

#include "../message/message.h"

/* Each also treats the request's responses, which cross the edge the other way.
 */
bool trust_boundary_from_phone(sip_msg_t *msg);
bool trust_boundary_to_phone(sip_msg_t *msg);

/* Script function, for a server that is its callers' first hop and their
 * E-CSCF. It cleans an emergency request, or one in its dialog, unless that is
 * from `trusted`. False only with no memory. */
bool trust_boundary_screen(sip_msg_t *msg);

#endif
