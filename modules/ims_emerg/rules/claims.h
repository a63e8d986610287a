/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The headers that only a network may set. */
#ifndef IMS_EMERG_RULES_CLAIMS_H
#define IMS_EMERG_RULES_CLAIMS_H

#include "../sip/span.h"

/* True if a phone may not send a header of this name and value. */
bool claim_is_the_networks(span_t name, span_t value);

#endif
