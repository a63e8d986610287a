/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Begins a call for a request, if that is admitted. */
#ifndef IMS_EMERG_KAM_CALL_CALL_OPEN_H
#define IMS_EMERG_KAM_CALL_CALL_OPEN_H

#include "call.h"

/* The current call, begun if there is none. NULL if the request is no
 * emergency, if it must give way to other callers, and with no memory. */
call_t *call_open(sip_msg_t *msg);

/* As call_open(), but it begins a call for an ordinary request too. */
call_t *call_open_any(sip_msg_t *msg);

#endif
