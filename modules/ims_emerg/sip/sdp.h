/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What emergency rules ask of a session description. */
#ifndef IMS_EMERG_SIP_SDP_H
#define IMS_EMERG_SIP_SDP_H

#include "span.h"

/* Whether a connection line says "PSTN": media over the CS domain (RFC 7195).
 */
bool sdp_has_cs_media(span_t sdp);

bool sdp_has_audio(span_t sdp);

/* Without anything else that a sender has run together with it. */
span_t sdp_lines(span_t text);

#endif
