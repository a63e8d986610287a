/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "transaction.h"

#include "core/pt.h"

tm_cell_t *transaction_current(void)
{
	tm_cell_t *t = tm_api.t_gett();

	return t == T_UNDEFINED ? NULL : t;
}

/* tm does not export its own functions for this, and counts the nesting in the
 * transaction. */
void transaction_lock(tm_cell_t *t)
{
	if(atomic_get(&t->reply_locker_pid) == my_pid()) {
		t->reply_rec_lock_level++;
		return;
	}
	lock(&t->reply_mutex);
	atomic_set(&t->reply_locker_pid, my_pid());
}

void transaction_unlock(tm_cell_t *t)
{
	if(t->reply_rec_lock_level) {
		t->reply_rec_lock_level--;
		return;
	}
	atomic_set(&t->reply_locker_pid, 0);
	unlock(&t->reply_mutex);
}

bool transaction_watch_responses(sip_msg_t *request, transaction_cb callback)
{
	return request->REQ_METHOD == METHOD_ACK
		   || tm_api.register_tmcb(
					  request, NULL, TMCB_RESPONSE_FWDED, callback, NULL, NULL)
					  > 0;
}
