/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "charging.h"

#include "field.h"

span_t charging_icid(span_t vector)
{
	span_t icid = SPAN_NONE;

	field_param(vector, "icid-value", &icid);
	return icid;
}

void charging_write_outgoing(
		text_t *out, span_t vector, span_t icid, span_t ioi)
{
	static const char *const theirs[] = {"orig-ioi", "term-ioi", NULL};

	if(charging_icid(vector).len)
		field_copy_without(out, vector, theirs);
	else
		text_printf(out, "icid-value=%.*s", SPAN_FMT(icid));
	if(ioi.len)
		text_printf(out, ";orig-ioi=%.*s", SPAN_FMT(ioi));
}
