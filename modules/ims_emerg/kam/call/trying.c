/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "trying.h"

#include "core/script_cb.h"

#include "../glue/reply.h"
#include "../glue/transaction.h"
#include "deadline.h"
#include "detection.h"

/* Runs after the request route, when nothing can turn the 100 off any more. */
static int after_script(sip_msg_t *msg, unsigned flags, void *unused)
{
	tm_cell_t *t = transaction_current();

	if(!t || msg->REQ_METHOD != METHOD_INVITE)
		return 1;
	transaction_lock(t);
	if(transaction_status(t) <= 100 && deadline_needs_more_than_told(msg))
		reply_send(msg, 100, "Trying",
				SPAN(DEADLINE_HEADER ": " DEADLINE_IS_MOVED "\r\n"), SPAN_NONE);
	else if(!transaction_status(t) && detection_of(msg))
		tm_api.t_reply(msg, 100, "Trying");
	transaction_unlock(t);
	return 1;
}

bool trying_init(void)
{
	return register_script_cb(after_script, POST_SCRIPT_CB | REQUEST_CB, NULL)
		   == 0;
}
