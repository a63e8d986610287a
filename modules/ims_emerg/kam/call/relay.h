/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ims_emerg_relay(): t_relay() with all that this module adds. */
#ifndef IMS_EMERG_KAM_CALL_RELAY_H
#define IMS_EMERG_KAM_CALL_RELAY_H

#include "../message/message.h"

/* Script function. It chooses the transport too, and goes on to the call's next
 * attempt if this one cannot be sent. False if the request went nowhere. */
bool relay_request(sip_msg_t *msg);

#endif
