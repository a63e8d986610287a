/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The control block of an eCall (RFC 8147 9). */
#ifndef IMS_EMERG_BODY_ECALL_H
#define IMS_EMERG_BODY_ECALL_H

#include "../sip/multipart.h"

/* Whether a response's body acknowledges the vehicle's data. */
bool ecall_is_acknowledged(const parts_t *parts);

#endif
