/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Work on a transaction that has to wait for something, or that cannot be done
 * while another transaction is locked. The monitor does it. */
#ifndef IMS_EMERG_KAM_SEND_BRANCH_TASKS_H
#define IMS_EMERG_KAM_SEND_BRANCH_TASKS_H

#include "../glue/branch.h"
#include "../runtime/process.h"

typedef struct branch_task
{
	/* Runs many times a second, with the transaction locked, until it gives
	 * false. The transaction is not freed before that. */
	bool (*step)(const struct branch_task *task, tm_cell_t *t);
	transaction_id_t transaction;
	int branch;
	void *subject; /* for the step's own use */
	long began;	   /* clock_ms(); branch_task_start() sets it */
} branch_task_t;

void branch_tasks_init(process_t *monitor);

/* Hands a copy of the task to the monitor. With no memory the task is dropped,
 * and tm's own timers apply. */
void branch_task_start(const branch_task_t *task);

/* A step that has the task's branch time out. */
bool branch_task_expire(const branch_task_t *task, tm_cell_t *t);

/* For the monitor: runs one step of each task. True while any task is left. */
bool branch_tasks_run(void);

#endif
