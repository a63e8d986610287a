/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each side of a call last agreed to. rtpengine keeps an offer that is
 * then refused, and has to be told the earlier SDP again. */
#ifndef IMS_EMERG_KAM_PCSCF_AGREED_SDP_H
#define IMS_EMERG_KAM_PCSCF_AGREED_SDP_H

#include "../message/message.h"

/* `sender` is the header with the tag of who wrote the SDP: "From" or "To". */
void agreed_sdp_note(sip_msg_t *msg, const char *sender);

/* After the refusal of this request's offer. */
void agreed_sdp_restore(sip_msg_t *request);

void agreed_sdp_forget(sip_msg_t *request);

#endif
