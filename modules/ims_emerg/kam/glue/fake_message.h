/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Messages that were never received, for modules and routes that work on
 * nothing else. */
#ifndef IMS_EMERG_KAM_GLUE_FAKE_MESSAGE_H
#define IMS_EMERG_KAM_GLUE_FAKE_MESSAGE_H

#include "../message/message.h"

typedef bool fake_message_use_f(sip_msg_t *msg, const void *context);

/* Parses `text` as though it had come the way of `model`, and gives it to
 * `use`. The message and all that is hung on it are freed afterwards. False if
 * it cannot be parsed or `use` is false. */
bool fake_message_use(span_t text, const sip_msg_t *model,
		fake_message_use_f *use, const void *context);

/* Kamailio's own dummy request, for a route that has no message. Prepare it in
 * mod_init. */
bool fake_message_prepare_dummy(void);
sip_msg_t *fake_message_dummy(void);

#endif
