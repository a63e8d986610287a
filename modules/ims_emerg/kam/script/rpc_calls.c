/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_calls.h"

#include "core/dprint.h"

#include "../ecscf/release.h"
#include "../ecscf/sessions.h"
#include "../state/store.h"
#include "rpc_page.h"

static void list_call(span_t key, json_t *record, void *page)
{
	static const char *const internal[] = {
			"format", "started", "dialog", "tell_lrf", "lrf_try"};

	json_object_set_new(record, "age",
			json_integer(time(NULL) - record_number(record, "started")));
	for(size_t i = 0; i < COUNT_OF(internal); i++)
		json_object_del(record, internal[i]);
	page_add(page, json_incref(record));
}

void calls_rpc_list(rpc_t *rpc, void *context)
{
	page_t page;

	if(!page_open(
			   &page, rpc, context, "call_id service caller psap source icid"))
		return;
	sessions_each(list_call, &page);
	page_close(&page);
}

void calls_rpc_release(rpc_t *rpc, void *context)
{
	char buffer[4096];
	span_t call_id = args_next(rpc, context, buffer, sizeof(buffer));
	release_result_t outcome;
	void *result;

	if(!call_id.len) {
		args_fault(rpc, context, "usage: ims_emerg.release <Call-ID>");
	} else if((outcome = release_call(call_id)) == RELEASE_UNKNOWN) {
		rpc->fault(context, 404,
				"no emergency call \"%s\" passes through this node",
				PRINTABLE(call_id));
	} else if(outcome == RELEASE_FAILED) {
		rpc->fault(context, 500, "the call could not be released; try again");
	} else {
		LM_NOTICE("call %s is released by the operator\n", PRINTABLE(call_id));
		if(rpc->add(context, "{", &result) >= 0)
			rpc->struct_add(result, "s", "released", buffer);
	}
}
