/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Work on a transaction that has to wait for something, or that cannot be done
 * while another transaction is locked. The monitor does it. */
#ifndef IMS_EMERG_KAM_SEND_BRANCH_TASKS_H
#define IMS_EMERG_KAM_SEND_BRANCH_TASKS_H

#include "../glue/transaction.h"
#include "../runtime/process.h"

typedef struct branch_task
{
	/* Runs many times a second, with the transaction locked, until it gives
	 * false. The transaction stays for as long. */
	bool (*step)(const struct branch_task *task, tm_cell_t *t);
	unsigned index, label; /* of the transaction */
	int branch;
	long began;	   /* clock_ms(); set by starting it */
	void *subject; /* the step's own */
} branch_task_t;

void branch_tasks_init(process_t *monitor);

/* With no memory it is not done, and tm's own timers apply. */
void branch_task_start(const branch_task_t *task);

/* A step that has the branch time out. */
bool branch_task_expire(const branch_task_t *task, tm_cell_t *t);

/* For the monitor. True while any goes on. */
bool branch_tasks_run(void);

#endif
