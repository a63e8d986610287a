/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call_key.h"

#include "../state/signing.h"

span_t call_key(span_t call_id, span_t caller_tag, char buffer[CALL_KEY_MAX])
{
	text_t key = text_on(buffer, CALL_KEY_MAX);

	signing_write_digest(&key, call_id, caller_tag);
	return text_span(&key);
}
