/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The 380 (Alternative Service) response. */
#ifndef IMS_EMERG_KAM_CALL_REPLY_380_H
#define IMS_EMERG_KAM_CALL_REPLY_380_H

#include "../message/message.h"

/* Empty arguments mean the `reason` parameter and the mode "emergency". It
 * asserts `path`, our URI in the caller's registration, or else our own URI.
 * A test call gets 404 in its place, since a 380 would make it a real call. */
bool reply_380_send(sip_msg_t *msg, span_t reason, span_t mode, span_t path);

#endif
