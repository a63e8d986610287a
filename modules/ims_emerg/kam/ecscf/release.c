/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "release.h"

#include "modules/dialog/dlg_hash.h"

#include "../call/open_calls.h"
#include "../glue/module_rpc.h"
#include "sessions.h"

/* The live dialog among those that dlg.list_match gives. */
typedef struct
{
	long state;
	char from_tag[1024], to_tag[1024];
	int tags_seen;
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
}

/* tm cancels the branch that is ringing once the caller has a final answer. */
static bool refuse_unanswered(span_t call_id, span_t caller_tag)
{
	transaction_id_t id;
	tm_cell_t *t;
	bool refused;

	if(!open_calls_find_ringing(call_id, caller_tag, &id))
		return false;
	t = transaction_hold(id);
	if(!t)
		return false;
	refused = tm_api.t_reply_trans(
					  t, transaction_request(t), 487, "Request Terminated")
			  > 0;
	transaction_release(t);
	transaction_leave();
	return refused;
}

static bool is_emergency(span_t call_id, const found_t *found)
{
	char buffer[CALL_KEY_MAX];

	return found->state && found->state != DLG_STATE_DELETED
		   && store_has(STORE_CALLS,
				   sessions_key(call_id, span_of(found->from_tag), buffer));
}

static found_t find(span_t call_id)
{
	found_t found = {0};

	module_rpc_call("dlg.list_match",
			(span_t[]){SPAN("callid"), SPAN("eq"), call_id}, 3, read_dialog,
			&found);
	return found;
}

void release_if_answered_by(span_t call_id, span_t callee_tag)
{
	found_t found = find(call_id);

	if(found.state > DLG_STATE_EARLY
			&& span_equals(span_of(found.to_tag), callee_tag))
		release_call(call_id);
}

release_result_t release_call(span_t call_id)
{
	found_t found = find(call_id);
	bool released;

	if(!is_emergency(call_id, &found))
		return RELEASE_UNKNOWN;
	released = found.state <= DLG_STATE_EARLY
					   ? refuse_unanswered(call_id, span_of(found.from_tag))
					   : module_rpc_call("dlg.terminate_dlg",
							   (span_t[]){call_id, span_of(found.from_tag),
									   span_of(found.to_tag)},
							   3, NULL, NULL);
	if(released)
		open_calls_end(call_id, span_of(found.from_tag));
	return released ? RELEASE_DONE : RELEASE_FAILED;
}
