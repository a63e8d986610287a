/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The OPTIONS that a probe is. It has no transaction, for each of those takes
 * 20 kB and thousands may be under way. */
#ifndef IMS_EMERG_KAM_HOPS_PROBE_REQUEST_H
#define IMS_EMERG_KAM_HOPS_PROBE_REQUEST_H

#include "endpoints.h"

#define PROBE_MAX 2048

/* As it would leave by `route`. Its Call-ID names the endpoint. */
void probe_request_write(
		text_t *out, const endpoint_t *endpoint, const struct dest_info *route);

/* False if it is no answer to a probe. */
bool probe_request_read_answer(
		sip_msg_t *response, span_t *key, uint64_t *secret);

#endif
