/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rr_parameters.h"

#include "core/data_lump.h"

#include "../runtime/apis.h"

static void visit_edits(
		const struct lump *edit, rr_parameters_visit_f *visit, void *context)
{
	span_t text = message_edit_text(edit);

	if(!edit)
		return;
	if(span_starts(text, ";"))
		visit(span_cut(&text, ">"), context);
	visit_edits(edit->before, visit, context);
	visit_edits(edit->after, visit, context);
	visit_edits(edit->next, visit, context);
}

void rr_parameters_each(
		sip_msg_t *request, rr_parameters_visit_f *visit, void *context)
{
	sip_msg_t copy;

	/* All headers are parsed first, or the copy would parse them for itself. */
	if(!rr_api.record_route || !get_body(request))
		return;
	copy = *request;
	copy.add_rm = NULL;
	if(rr_api.record_route(&copy, NULL) >= 0)
		visit_edits(copy.add_rm, visit, context);
	free_lump_list(copy.add_rm);
}
