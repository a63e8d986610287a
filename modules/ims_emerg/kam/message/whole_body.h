/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A message's body as it will be sent, with the edits of the script and of
 * other modules, and its replacement. */
#ifndef IMS_EMERG_KAM_MESSAGE_WHOLE_BODY_H
#define IMS_EMERG_KAM_MESSAGE_WHOLE_BODY_H

#include "../../rules/body_filter.h"
#include "message.h"

/* The SDP as it will be sent. It is valid until the next call of a function of
 * this file. */
span_t body_edited_sdp(sip_msg_t *msg);

/* Gives the message what body_filter() leaves of its own body, or of `other` if
 * that is not NULL. An SDP that stays can still be edited afterwards. */
bool body_apply_filter(sip_msg_t *msg, const part_t *other, unsigned wishes);

/* Adds a part to the body, and keeps those of the same type. */
bool body_append(sip_msg_t *msg, const part_t *part);

/* True for any multipart, and for any other body of an INVITE that is not SDP.
 */
bool body_is_more_than_sdp(sip_msg_t *msg);

#endif
