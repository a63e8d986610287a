/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the network says of a telephone number, in its URI: cpc, oli and verstat
 * (TS 24.229 7.2A.12, 7.2A.20). */
#ifndef IMS_EMERG_SIP_NUMBER_PARAMS_H
#define IMS_EMERG_SIP_NUMBER_PARAMS_H

#include "text.h"

/* Copies a header's value without any of the three, wherever they stand outside
 * quotes and however they are escaped. */
void number_params_remove(text_t *out, span_t value);
bool number_params_are_in(span_t value);

/* Copies a list of identities. Each tel URI, and each SIP URI with user=phone,
 * gains those of "a=1;b=2" that it lacks. False if there is no such URI. */
bool number_params_add(text_t *out, span_t identities, span_t params);

#endif
