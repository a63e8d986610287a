/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "send_380.h"

#include "../call/reply_380.h"
#include "../pcscf/caller.h"

bool send_380_mode(sip_msg_t *msg, span_t reason, span_t mode)
{
	return reply_380_send(msg, reason, mode, span_of(caller_of(msg)->path));
}

bool send_380_reason(sip_msg_t *msg, span_t reason)
{
	return send_380_mode(msg, reason, SPAN_NONE);
}

bool send_380(sip_msg_t *msg)
{
	return send_380_mode(msg, SPAN_NONE, SPAN_NONE);
}
