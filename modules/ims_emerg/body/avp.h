/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter's attribute-value pairs (RFC 6733 4). */
#ifndef IMS_EMERG_BODY_AVP_H
#define IMS_EMERG_BODY_AVP_H

#include "../sip/text.h"

#define AVP_VENDOR 0x80
#define AVP_MANDATORY 0x40

typedef struct
{
	uint32_t code, vendor;
	bool is_mandatory;
} avp_type_t;

/* Takes the next AVP of a list. False at its end, and at one that is malformed,
 * which stays in the list. */
bool avp_next(span_t *list, avp_type_t *name, span_t *value);

/* Takes all up to and with the next AVP of that name. */
bool avp_next_named(span_t *list, avp_type_t name, span_t *value);

/* The first one's value; empty if there is none. */
span_t avp_find(span_t list, avp_type_t name);

/* An Unsigned32 or Enumerated; -1 for a value of any other length. */
int64_t avp_number(span_t value);

void avp_add(text_t *out, avp_type_t name, span_t value);
void avp_add_number(text_t *out, avp_type_t name, uint32_t value);

/* What is written between the two is the AVP's value. */
size_t avp_begin(text_t *out, avp_type_t name);
void avp_end(text_t *out, size_t begun);

#endif
