/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Session-Expires in a 2xx (RFC 4028 9). */
#ifndef IMS_EMERG_KAM_CALL_SESSION_TIMER_H
#define IMS_EMERG_KAM_CALL_SESSION_TIMER_H

#include "../message/message.h"

/* Lowers the response's interval to what the request had as it was forwarded,
 * whether the callee or the sst module has raised it. */
void session_timer_limit(sip_msg_t *request, sip_msg_t *response);

#endif
