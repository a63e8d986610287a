/* SPDX-License-Identifier: GPL-2.0-or-later */
/* WWW-Authenticate and Proxy-Authenticate. */
#ifndef IMS_EMERG_SIP_AUTHENTICATE_H
#define IMS_EMERG_SIP_AUTHENTICATE_H

#include "text.h"

/* Copies a challenge without AKA's `ck` and `ik`, which are for the P-CSCF
 * alone (TS 24.229 5.2.2.2). */
void authenticate_copy_without_keys(text_t *out, span_t challenge);

bool authenticate_has_keys(span_t challenge);

#endif
