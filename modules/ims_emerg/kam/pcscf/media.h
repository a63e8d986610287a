/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The offers and answers of an emergency call (RFC 3264), and its end. */
#ifndef IMS_EMERG_KAM_PCSCF_MEDIA_H
#define IMS_EMERG_KAM_PCSCF_MEDIA_H

#include "../message/message.h"

/* The P-CSCF's part of a call. */
typedef struct
{
	bool is_followed, may_be_anchored;
} media_state_t;

typedef enum
{
	SDP_NONE,
	SDP_OFFER,
	SDP_ANSWER
} sdp_step_t;

bool media_init(void);

/* What the SDP of a request or response is. */
sdp_step_t media_step(sip_msg_t *msg);

/* For a request that is ready to be relayed. False if it is not of an emergency
 * call's session, or has been here before. */
bool media_follow_call(media_state_t *state, sip_msg_t *request);
bool media_follow_dialog(sip_msg_t *request);

/* The INVITE has been refused or cancelled. */
void media_note_failure(const media_state_t *state, const sip_msg_t *invite);

#endif
