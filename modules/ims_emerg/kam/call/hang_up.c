/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "hang_up.h"

#include "core/forward.h"
#include "core/script_cb.h"

#include "../glue/branch.h"
#include "../glue/reply.h"
#include "../glue/sent_request.h"
#include "../hops/next_hop.h"
#include "call.h"

/* tm's cell with 31 branches, and its copy of a parsed request. */
#define LARGEST_CELL 32768

bool hang_up_forward_bye(sip_msg_t *bye)
{
	span_t call_id = message_call_id(bye);
	struct dest_info route;
	flow_t address;

	if(!next_hop_address(span_of_str(*GET_NEXT_HOP(bye)), &address)
			|| !flow_find_socket(&address, &route))
		return false;
	/* forward_request() then chooses it, as the script may have forced one. */
	route.send_sock = NULL;
	if(forward_request(bye, NULL, 0, &route) < 0)
		return false;
	CALL_DBG(bye, "the BYE is forwarded with no transaction");
	/* The far end's answer would find no transaction either. */
	reply_send(bye, 200, "OK", SPAN_NONE, SPAN_NONE);
	open_calls_end(call_id, message_tag(bye, "From"));
	open_calls_end(call_id, message_tag(bye, "To"));
	return true;
}

/* A transaction takes several blocks, of which this is about the sum. */
static bool has_memory_for_transaction(const sip_msg_t *request)
{
	void *block = shm_malloc(LARGEST_CELL + 2 * (size_t)request->len);

	if(block)
		shm_free(block);
	return block != NULL;
}

static void cancel_branches(tm_cell_t *invite)
{
	transaction_lock(invite);
	transaction_mark_cancelled(invite);
	for(int branch = 0; branch < transaction_branch_count(invite); branch++)
		if(branch_is_open(invite, branch))
			sent_request_cancel(invite, branch);
	transaction_unlock(invite);
}

/* A CANCEL that has no transaction after the script was either refused by it,
 * or has found no memory. */
static int after_script(sip_msg_t *msg, unsigned flags, void *unused)
{
	tm_cell_t *invite;

	if(msg->REQ_METHOD != METHOD_CANCEL || transaction_current())
		return 1;
	invite = tm_api.t_lookup_original(msg);
	if(!invite || invite == T_UNDEFINED)
		return 1;
	if(call_of(invite) && !has_memory_for_transaction(msg)) {
		CALL_DBG(msg, "the CANCEL is passed on with no transaction");
		cancel_branches(invite);
		reply_send(msg, 200, "OK", SPAN_NONE, SPAN_NONE);
	}
	transaction_release(invite);
	return 1;
}

/* So that $emerg(no_memory) tells of this request alone. */
static int before_script(sip_msg_t *msg, unsigned flags, void *unused)
{
	message_forget_failed_edits();
	return 1;
}

bool hang_up_init(void)
{
	if(register_script_cb(before_script, PRE_SCRIPT_CB | REQUEST_CB, NULL) != 0)
		return false;
	return register_script_cb(after_script, POST_SCRIPT_CB | REQUEST_CB, NULL)
		   == 0;
}
