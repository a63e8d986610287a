/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads a cell that htable's get_clone() has copied. */
#ifndef IMS_EMERG_KAM_GLUE_HTABLE_COPY_H
#define IMS_EMERG_KAM_GLUE_HTABLE_COPY_H

#include "modules/htable/ht_api.h"

#include "../../sip/span.h"

/* The cell's text; empty if it holds a number. The copy's own pointers still
 * lead into the table, whose lock is no longer held. So the text is found by
 * its place in the copy: after the cell and its name. */
static inline span_t htable_copy_text(const ht_cell_t *copy)
{
	const char *name = (const char *)(copy + 1);

	if(!(copy->flags & AVP_VAL_STR))
		return SPAN_NONE;
	return (span_t){name + copy->name.len + 1, (size_t)copy->value.s.len};
}

#endif
