/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "branch_tasks.h"

#include "../runtime/clock.h"

typedef struct item
{
	branch_task_t task;
	tm_cell_t *t;
	struct item *next;
} item_t;

static process_t *process;

void branch_tasks_init(process_t *monitor)
{
	process = monitor;
}

void branch_task_start(const branch_task_t *task)
{
	item_t *item = process_new_item(process, sizeof(*item));

	if(!item)
		return;
	item->task = *task;
	item->task.began = clock_ms();
	process_enqueue(process, item);
}

bool branch_task_expire(const branch_task_t *task, tm_cell_t *t)
{
	bool is_open = transaction_branch_is_open(t, task->branch);

	if(is_open)
		transaction_expire_branch(t, task->branch);
	return is_open;
}

static bool goes_on(item_t *item)
{
	bool again;

	if(!item->t
			&& tm_api.t_lookup_ident(
					   &item->t, item->task.index, item->task.label)
					   < 0)
		return false;
	transaction_lock(item->t);
	again = item->task.step(&item->task, item->t);
	transaction_unlock(item->t);
	if(!again)
		tm_api.unref_cell(item->t);
	return again;
}

bool branch_tasks_run(void)
{
	static item_t *running;

	for(item_t *item; (item = process_take(process)); running = item)
		item->next = running;
	for(item_t **link = &running, *item; (item = *link);) {
		if(goes_on(item)) {
			link = &item->next;
		} else {
			*link = item->next;
			process_free_item(process, item);
		}
	}
	tm_api.t_sett(T_UNDEFINED, T_BR_UNDEFINED);
	return running;
}
