/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The P-CSCF's way to an E-CSCF (TS 24.229 5.2.10.2, 5.2.10.3). All are script
 * functions. */
#ifndef IMS_EMERG_KAM_PCSCF_FORWARD_H
#define IMS_EMERG_KAM_PCSCF_FORWARD_H

#include "../message/message.h"

/* Prepares the request for the E-CSCF in $du. `attributes` are that entry's in
 * the dispatcher list. */
bool pcscf_forward(sip_msg_t *msg, span_t attributes);

/* The same by way of the caller's S-CSCF. False for a roamer, or with no
 * Service-Route. */
bool pcscf_forward_by_scscf(sip_msg_t *msg, span_t attributes);

/* The same for the next E-CSCF of a dispatcher set that is marked down and that
 * this call has not tried. */
bool pcscf_forward_to_down(sip_msg_t *msg, span_t set);

/* For an emergency request, or one that dialogs_route() has prepared. */
bool pcscf_follow_media(sip_msg_t *msg);

/* As pcrf_ask(), for an emergency request or registration. */
bool pcscf_ask_pcrf(sip_msg_t *msg, span_t route);

#endif
