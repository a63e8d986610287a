/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Challenges and credentials. */
#ifndef IMS_EMERG_SIP_AUTHENTICATE_H
#define IMS_EMERG_SIP_AUTHENTICATE_H

#include "text.h"

/* Copies a challenge without AKA's `ck` and `ik`, which are for the P-CSCF
 * alone (TS 24.229 5.2.2.2). */
void authenticate_copy_without_keys(text_t *out, span_t challenge);

bool authenticate_has_keys(span_t challenge);

/* Copies credentials without `integrity-protected`, which only a P-CSCF may set
 * (TS 24.229 7.2A.2). */
void authenticate_copy_without_integrity(text_t *out, span_t credentials);

/* A Digest challenge (RFC 7616, 8760). The texts are still escaped. */
typedef struct
{
	span_t realm, nonce, opaque, algorithm;
	const char *qop; /* the one to use; empty if it offers none */
	bool is_sha256, is_session, is_stale, has_opaque;
} challenge_t;

/* The first in a list of header values that we can answer: MD5 or SHA-256, with
 * or without "-sess". */
bool authenticate_choose(span_t challenges, challenge_t *challenge);

#endif
