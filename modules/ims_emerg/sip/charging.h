/* SPDX-License-Identifier: GPL-2.0-or-later */
/* P-Charging-Vector (RFC 7315). */
#ifndef IMS_EMERG_SIP_CHARGING_H
#define IMS_EMERG_SIP_CHARGING_H

#include "text.h"

/* Empty if there is none. */
span_t charging_icid(span_t vector);

/* The vector as a BGCF or IBCF gets it: with our type 2 orig-ioi, if we have
 * one, and no term-ioi (TS 24.229 5.11.2). `icid` stands in for a missing one.
 */
void charging_write_outgoing(
		text_t *out, span_t vector, span_t icid, span_t ioi);

/* "orig-ioi" or "term-ioi" as it is written, with any quotes. */
span_t charging_ioi(span_t vector, const char *name);

/* The vector of a response that came with `vector`, which may be empty, to a
 * request that had `asked`. Nothing if neither has an icid. */
void charging_write_response(
		text_t *out, span_t vector, span_t asked, span_t ioi);

#endif
