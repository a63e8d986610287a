/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a caller dialled, in the one spelling that the tables are keyed by. */
#ifndef IMS_EMERG_SIP_DIAL_H
#define IMS_EMERG_SIP_DIAL_H

#include "span.h"

#define DIAL_NUMBER_MAX 32
#define DIAL_ADDRESS_MAX 256

/* Drops visual separators. False unless digits, "*", "#" and a leading "+"
 * remain. */
bool dial_normalise(span_t digits, char number[DIAL_NUMBER_MAX]);

/* The number in a tel: URI, in a SIP URI's user part, or with no scheme; up to
 * a pause. */
bool dial_parse_number(span_t uri, char number[DIAL_NUMBER_MAX]);

/* Drops a code that hides or shows the caller's number, a "+" before a short
 * number, and a closing "#". False, and no change, if there is none. */
bool dial_strip_codes(char number[DIAL_NUMBER_MAX]);

/* A SIP URI as "user@host" in lower case, without port and parameters. */
bool dial_parse_address(span_t uri, char address[DIAL_ADDRESS_MAX]);

#endif
