/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A process of our own, with a bounded queue that any other can add to without
 * waiting. */
#ifndef IMS_EMERG_KAM_RUNTIME_PROCESS_H
#define IMS_EMERG_KAM_RUNTIME_PROCESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct
{
	const char *name;
	struct process_queue *queue; /* NULL until process_init() */
	int wake;					 /* readable when there may be items */
} process_t;

/* From mod_init. */
bool process_init(process_t *process, int capacity);

/* From the main process's child_init. It does nothing without process_init().
 * `run` returns only if it fails. */
bool process_fork(process_t *process, void (*run)(void));

/* Zeroed shared memory, which counts against the capacity until it is freed.
 * NULL if there is no room. */
void *process_new_item(process_t *process, size_t size);
void process_free_item(process_t *process, void *item);

/* Queues an item. The process is woken only if it is dozing. */
void process_enqueue(process_t *process, void *item);

void process_wake(process_t *process);

/* Queues an item and wakes the process. */
void process_submit(process_t *process, void *item);

/* The oldest item, or NULL. */
void *process_take(process_t *process);

/* Sleeps until the process is woken, or for `timeout` ms; -1 is no limit. */
void process_wait(process_t *process, int timeout);

/* Blocks or unblocks the signals that stop the calling process. */
void process_hold_stop(bool holds);

bool process_has_items(const process_t *process);

/* A process that looks at its queue only seldom calls itself dozing. The next
 * process_enqueue() then wakes it. */
void process_set_dozing(process_t *process, bool is_dozing);

#endif
