/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Request-URI and the further headers that a PSAP's templates make. */
#ifndef IMS_EMERG_KAM_PSAP_PSAP_REQUEST_H
#define IMS_EMERG_KAM_PSAP_PSAP_REQUEST_H

#include "../../rules/detect.h"
#include "../../sip/template.h"
#include "../call/attempt.h"

typedef struct
{
	const target_text_t *to;
	const emergency_t *emergency;
	span_t code;
	span_t identities; /* as in P-Asserted-Identity */
} psap_request_t;

/* The Request-URI for the PSAP. With no template that is the service URN, or
 * the PSAP's tel: URI. If the template makes no URI for this call, it is the
 * PSAP's own URI. */
span_t psap_request_uri(const psap_request_t *request, char buffer[URI_MAX]);

/* `value` is empty if the call lacks something that the template names. */
typedef void psap_header_f(const char *name, span_t value, void *context);
void psap_request_each_header(
		const psap_request_t *request, psap_header_f *visit, void *context);

#endif
