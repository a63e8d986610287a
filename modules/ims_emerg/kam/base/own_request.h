/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests that this node originates. */
#ifndef IMS_EMERG_KAM_BASE_OWN_REQUEST_H
#define IMS_EMERG_KAM_BASE_OWN_REQUEST_H

#include "str_span.h"

/* Sends a request of our own outside any dialog, and does not wait for its
 * answer. */
bool own_request_send(
		const char *method, span_t uri, span_t headers, span_t body);

#endif
