/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The name by which an E-CSCF and an LRF know a call. */
#ifndef IMS_EMERG_KAM_CALL_CALL_KEY_H
#define IMS_EMERG_KAM_CALL_CALL_KEY_H

#include "../../sip/span.h"

#define CALL_KEY_MAX 32

span_t call_key(span_t call_id, span_t caller_tag, char buffer[CALL_KEY_MAX]);

#endif
