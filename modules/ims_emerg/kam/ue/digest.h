/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's credentials, for a request with no body (RFC 7616, 8760). */
#ifndef IMS_EMERG_KAM_UE_DIGEST_H
#define IMS_EMERG_KAM_UE_DIGEST_H

#include "../../sip/authenticate.h"

/* Writes the value of an Authorization or Proxy-Authorization. `count` is how
 * many requests have used the nonce, with this one. */
void digest_write(text_t *out, const challenge_t *challenge, const char *method,
		const char *uri, unsigned count);

/* The same before any challenge: it names the private identity (TS 24.229
 * 5.1.1.2.3). */
void digest_write_identity(text_t *out, span_t realm, const char *uri);

#endif
