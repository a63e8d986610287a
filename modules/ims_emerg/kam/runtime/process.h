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

/* Submitting is the two others in one. */
void process_enqueue(process_t *process, void *item);
void process_wake(process_t *process);
void process_submit(process_t *process, void *item);

/* The oldest item, or NULL. */
void *process_take(process_t *process);

/* Returns once it is woken, or after `timeout` in ms; -1 for
 * none. */
void process_wait(process_t *process, int timeout);

/* While it is held, the signal that stops the process waits. */
void process_hold_stop(bool holds);

bool process_has_items(const process_t *process);

/* While it dozes, the first item that is enqueued wakes it. */
void process_set_dozing(process_t *process, bool is_dozing);

#endif
