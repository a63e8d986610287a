/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The key that signs tokens, and digests that need none. */
#ifndef IMS_EMERG_KAM_STATE_SIGNING_H
#define IMS_EMERG_KAM_STATE_SIGNING_H

#include <time.h>

#include "../../sip/text.h"

#define SIGNATURE_BYTES 12

/* Loads the key from `key_file`, which is created if need be. Without that
 * parameter each run has its own. */
bool signing_init(void);

/* Random, and the same in all processes of one run. */
uint64_t signing_boot_id(void);

/* When this key first signed tokens that carry their own date. Those that do
 * not are no newer. */
time_t signing_dated_since(void);

void signing_sign(span_t plain, span_t call_id, span_t tag,
		uint8_t signature[SIGNATURE_BYTES]);

/* Adds 24 hex digits that stand for the two texts, and for no others that
 * anyone can find. The second gives 64 bits of it. */
void signing_write_digest(text_t *out, span_t one, span_t other);
uint64_t signing_short_digest(span_t one, span_t other);

#endif
