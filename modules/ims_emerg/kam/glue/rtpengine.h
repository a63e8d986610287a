/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Kamailio's rtpengine module. All of it does nothing unless `rtpengine_flags`
 * is set. */
#ifndef IMS_EMERG_KAM_GLUE_RTPENGINE_H
#define IMS_EMERG_KAM_GLUE_RTPENGINE_H

#include "../message/message.h"

bool rtpengine_bind(void);

/* These rewrite the message's SDP, or are false and leave it: then media goes
 * direct. */
bool rtpengine_pass_offer(sip_msg_t *msg);
bool rtpengine_pass_answer(sip_msg_t *msg);

/* Tells rtpengine of an earlier offer and answer in the request's dialog again.
 * `offer` is that of the request's sender. */
void rtpengine_replay(sip_msg_t *request, span_t offer, span_t answer);

void rtpengine_release(sip_msg_t *msg);

#endif
