/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a response passes the E-CSCF (TS 24.229 5.11.2). */
#ifndef IMS_EMERG_KAM_ECSCF_RESPONSES_H
#define IMS_EMERG_KAM_ECSCF_RESPONSES_H

#include "../message/message.h"

/* Takes the call taker's identity out of any message to the caller. */
void responses_conceal_psap(sip_msg_t *msg);

/* Replaces the IOIs, and gives the term-ioi that it came with. */
span_t responses_rewrite_charging(sip_msg_t *request, sip_msg_t *response);

/* Both, and all else that one to the caller needs. `dialled` may be empty. */
span_t responses_edit_for_caller(
		sip_msg_t *request, sip_msg_t *response, span_t dialled);

#endif
