/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_calls.h"

#include "modules/dialog/dlg_hash.h"

#include "../base/apis.h"
#include "../base/module_rpc.h"
#include "../ecscf/sessions.h"
#include "rpc_page.h"

static void list_call(span_t key, json_t *record, void *page)
{
	static const char *const internal[] = {
			"format", "started", "dialog", "tell_lrf"};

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
	store_each(STORE_CALLS, list_call, &page);
	page_close(&page);
}

/* The live dialog among those that dlg.list_match gives. */
typedef struct
{
	long state;
	char from_tag[256], to_tag[256], cseq[16];
	int tags_seen, cseqs_seen;
} found_t;

static void read_dialog(
		const char *name, span_t text, long number, void *context)
{
	found_t *found = context;

	if(strcmp(name, "state") == 0
			&& (!found->state || found->state == DLG_STATE_DELETED))
		*found = (found_t){.state = number};
	else if(strcmp(name, "tag") == 0 && found->tags_seen < 2)
		span_copy(text, found->tags_seen++ ? found->to_tag : found->from_tag,
				sizeof(found->to_tag));
	else if(strcmp(name, "cseq") == 0 && !found->cseqs_seen++)
		span_copy(text, found->cseq, sizeof(found->cseq));
}

/* tm cancels the branch that is ringing once the caller has a final answer. */
static bool refuse_unanswered(span_t call_id, const char *cseq)
{
	tm_cell_t *t = NULL;
	bool refused;

	if(tm_api.t_lookup_callid(
			   &t, str_of_span(call_id), str_of_span(span_of(cseq)))
			< 0)
		return false;
	refused = tm_api.t_reply_trans(t, t->uas.request, 487, "Request Terminated")
			  > 0;
	tm_api.unref_cell(t);
	tm_api.t_sett(T_UNDEFINED, T_BR_UNDEFINED);
	return refused;
}

static bool is_emergency(span_t call_id, const found_t *found)
{
	char buffer[CALL_KEY_MAX];

	return found->state && found->state != DLG_STATE_DELETED
		   && store_has(STORE_CALLS,
				   call_key(call_id, span_of(found->from_tag), buffer));
}

void calls_rpc_release(rpc_t *rpc, void *context)
{
	char buffer[1024];
	span_t call_id = args_next(rpc, context, buffer, sizeof(buffer));
	found_t found = {0};
	void *result;

	if(!call_id.len) {
		args_fault(rpc, context, "usage: ims_emerg.release <Call-ID>");
		return;
	}
	module_rpc_call("dlg.list_match",
			(span_t[]){SPAN("callid"), SPAN("eq"), call_id}, 3, read_dialog,
			&found);
	if(!is_emergency(call_id, &found)) {
		rpc->fault(context, 404,
				"no emergency call \"%s\" passes through this node",
				PRINTABLE(call_id));
	} else if(found.state <= DLG_STATE_EARLY
					  ? !refuse_unanswered(call_id, found.cseq)
					  : !module_rpc_call("dlg.terminate_dlg",
							  (span_t[]){call_id, span_of(found.from_tag),
									  span_of(found.to_tag)},
							  3, NULL, NULL)) {
		rpc->fault(context, 500, "the call could not be released; try again");
	} else {
		LM_NOTICE("call %s is released by the operator\n", PRINTABLE(call_id));
		if(rpc->add(context, "{", &result) >= 0)
			rpc->struct_add(result, "s", "released", buffer);
	}
}
