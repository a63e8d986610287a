/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A process of our own, with a bounded queue that any other can add to without
 * waiting. */
#ifndef IMS_EMERG_KAM_BASE_PROCESS_H
#define IMS_EMERG_KAM_BASE_PROCESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct
{
	const char *name;
	struct helper_queue *queue; /* NULL until helper_init() */
	int wake;					/* readable when there may be items */
} helper_t;

/* From mod_init. */
bool helper_init(helper_t *helper, int capacity);

/* From the main process's child_init. It does nothing without helper_init().
 * `run` returns only if it fails. */
bool helper_fork(helper_t *helper, void (*run)(void));

/* Zeroed shared memory, which counts against the capacity until it is freed.
 * NULL if there is no room. */
void *helper_new_item(helper_t *helper, size_t size);
void helper_free_item(helper_t *helper, void *item);

void helper_submit(helper_t *helper, void *item);

/* The oldest item, or NULL. */
void *helper_take(helper_t *helper);

#endif
