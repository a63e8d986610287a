/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registration event package's body (RFC 3680). */
#ifndef IMS_EMERG_BODY_REGINFO_H
#define IMS_EMERG_BODY_REGINFO_H

#include "../sip/span.h"

/* Whether it says that a contact with the `sos` parameter is terminated. */
bool reginfo_ends_emergency_contact(span_t xml);

#endif
