/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Adds and removes body parts. The other parts are not rewritten, so they pass
 * byte for byte and other modules can still edit the SDP. */
#ifndef IMS_EMERG_KAM_MESSAGE_BODY_PARTS_H
#define IMS_EMERG_KAM_MESSAGE_BODY_PARTS_H

#include "../../body/ims3gpp.h"
#include "message.h"

/* In place of any parts of the same type. */
bool body_put(sip_msg_t *msg, const part_t *part);

/* Empty if it has none. */
span_t body_sdp(sip_msg_t *msg);

/* True also if it is packed, and so cannot be read. */
bool body_may_hold_sdp(sip_msg_t *msg);

bool body_read_3gpp(sip_msg_t *msg, ims3gpp_t *body);

/* Script functions. Removing is false if there was no such body. */
bool body_remove_3gpp(sip_msg_t *msg);
bool body_put_service_info(sip_msg_t *msg, span_t text);
bool body_put_alternative(sip_msg_t *msg, span_t reason, span_t mode);

#endif
