/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Adds and removes body parts. The other parts are not rewritten, so they pass
 * byte for byte and other modules can still edit the SDP. */
#ifndef IMS_EMERG_KAM_MESSAGE_BODY_PARTS_H
#define IMS_EMERG_KAM_MESSAGE_BODY_PARTS_H

#include "../../body/ims3gpp.h"
#include "message.h"

/* Adds a part, in place of any parts of the same type. */
bool body_put(sip_msg_t *msg, const part_t *part);

/* Lists the parts of any message. facts_parts() caches those of one message
 * only, so use this for a response while its request is being handled. */
void body_parse_parts(sip_msg_t *msg, parts_t *parts);

/* The message's SDP; empty if it has none. */
span_t body_sdp(sip_msg_t *msg);

/* True if the body has an SDP, or is a multipart that is compressed or encoded
 * and so could hide one. */
bool body_may_hold_sdp(sip_msg_t *msg);

bool body_read_3gpp(sip_msg_t *msg, ims3gpp_t *body);

/* Script functions. body_remove_3gpp() is false if there was no such part. */
bool body_remove_3gpp(sip_msg_t *msg);
bool body_put_service_info(sip_msg_t *msg, span_t text);
bool body_put_alternative(sip_msg_t *msg, span_t reason, span_t mode);

#endif
