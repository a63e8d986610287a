/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The 3GPP IM CN subsystem XML body (TS 24.229 7.6). */
#ifndef IMS_EMERG_BODY_IMS3GPP_H
#define IMS_EMERG_BODY_IMS3GPP_H

#include "../sip/text.h"

#define IMS3GPP_TYPE "application/3gpp-ims+xml"
#define IMS3GPP_CALL_ANONYMOUSLY "anonymous-emergencycall"
#define IMS3GPP_TEXT_MAX 1024
/* Room for a document whose whole text had to be escaped. */
#define IMS3GPP_BODY_MAX (6 * IMS3GPP_TEXT_MAX + 512)

typedef struct
{
	char type[64];
	char reason[IMS3GPP_TEXT_MAX];
	char action[64];
	char service_info[IMS3GPP_TEXT_MAX];
} ims3gpp_t;

/* Fills in an alternative service. `mode` is empty or "emergency",
 * "emergency-registration" or "ims-emergency". Any other gives false, and the
 * plain emergency body. */
bool ims3gpp_set_alternative(ims3gpp_t *body, span_t reason, span_t mode);

/* Writes version 1: the alternative service if there is a type, else the
 * service info. */
bool ims3gpp_write(const ims3gpp_t *body, text_t *out);

/* Reads today's form, and Rel-7's, in which values are empty elements. */
bool ims3gpp_parse(span_t xml, ims3gpp_t *body);

#endif
