/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Kamailio's str as our span_t, and back. */
#ifndef IMS_EMERG_KAM_RUNTIME_STR_SPAN_H
#define IMS_EMERG_KAM_RUNTIME_STR_SPAN_H

#include "core/str.h"

#include "../../sip/span.h"

static inline span_t span_of_str(str text)
{
	return text.s && text.len > 0 ? (span_t){text.s, (size_t)text.len}
								  : SPAN_NONE;
}

/* For Kamailio's functions, which do not declare what they leave unchanged. */
static inline str str_of_span(span_t text)
{
	return (str){(char *)text.s, (int)text.len};
}

#endif
