/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "charging.h"

#include "field.h"

span_t charging_icid(span_t vector)
{
	span_t icid = SPAN_NONE;

	field_param(vector, "icid-value", &icid);
	return icid;
}

span_t charging_ioi(span_t vector, const char *name)
{
	span_t item;

	while(field_next(&vector, ';', &item))
		if(span_is(span_trim(span_cut(&item, "=")), name))
			return span_trim(item);
	return SPAN_NONE;
}

static void write_without_iois(text_t *out, span_t vector, span_t icid)
{
	static const char *const theirs[] = {"orig-ioi", "term-ioi", NULL};

	if(charging_icid(vector).len)
		field_copy_without(out, vector, theirs);
	else
		text_printf(out,
				span_is_token(icid) ? "icid-value=%.*s" : "icid-value=\"%.*s\"",
				SPAN_FMT(icid));
}

void charging_write_outgoing(
		text_t *out, span_t vector, span_t icid, span_t ioi)
{
	write_without_iois(out, vector, icid);
	if(ioi.len)
		text_printf(out, ";orig-ioi=%.*s", SPAN_FMT(ioi));
}

void charging_write_response(
		text_t *out, span_t vector, span_t asked, span_t ioi)
{
	span_t origin = charging_ioi(asked, "orig-ioi");

	if(!charging_icid(vector).len && !charging_icid(asked).len)
		return;
	write_without_iois(out, vector, charging_icid(asked));
	if(origin.len)
		text_printf(out, ";orig-ioi=%.*s", SPAN_FMT(origin));
	if(ioi.len)
		text_printf(out, ";term-ioi=%.*s", SPAN_FMT(ioi));
}
