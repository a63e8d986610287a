/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The OPTIONS request of a probe. It is sent with no transaction, since each
 * takes 20 kB and thousands of probes may be under way. */
#ifndef IMS_EMERG_KAM_HOPS_PROBE_REQUEST_H
#define IMS_EMERG_KAM_HOPS_PROBE_REQUEST_H

#include "endpoints.h"

#define PROBE_MAX 2048

/* Writes a probe that is to be sent by `route`. Its Call-ID holds the
 * endpoint's key and secret. */
void probe_request_write(
		text_t *out, const endpoint_t *endpoint, const struct dest_info *route);

/* Reads that key and secret from a response. False if it answers no probe. */
bool probe_request_read_answer(
		sip_msg_t *response, span_t *key, uint64_t *secret);

#endif
