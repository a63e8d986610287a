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
	bool is_open = branch_is_open(t, task->branch);

	if(is_open)
		branch_expire(t, task->branch);
	return is_open;
}

static bool goes_on(item_t *item)
{
	bool again;

	if(!item->t)
		item->t = transaction_hold(item->task.transaction);
	if(!item->t)
		return false;
	transaction_lock(item->t);
	again = item->task.step(&item->task, item->t);
	transaction_unlock(item->t);
	if(!again)
		transaction_release(item->t);
	return again;
}

bool branch_tasks_run(void)
{
	static item_t *running;
	item_t **link = &running, *item;

	while((item = process_take(process))) {
		item->next = running;
		running = item;
	}
	while(*link) {
		item = *link;
		if(goes_on(item)) {
			link = &item->next;
		} else {
			*link = item->next;
			process_free_item(process, item);
		}
	}
	transaction_leave();
	return running != NULL;
}
