/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "process.h"

#include <stdatomic.h>
#include <sys/eventfd.h>

#include "core/cfg/cfg_struct.h"
#include "core/locking.h"
#include "core/mem/shm_mem.h"
#include "core/pt.h"
#include "core/sr_module.h"

/* An item follows its link. */
typedef struct link
{
	struct link *next;
} link_t;

struct helper_queue
{
	gen_lock_t lock;
	link_t *first, *last;
	atomic_int items;
	int capacity;
};

bool helper_init(helper_t *helper, int capacity)
{
	helper->wake = eventfd(0, EFD_NONBLOCK);
	helper->queue = shm_mallocxz(sizeof(*helper->queue));
	if(helper->wake < 0 || !helper->queue || !lock_init(&helper->queue->lock)) {
		LM_ERR("cannot set up the %s process\n", helper->name);
		return false;
	}
	helper->queue->capacity = capacity;
	cfg_register_child(1);
	return register_procs(1) >= 0;
}

bool helper_fork(helper_t *helper, void (*run)(void))
{
	/* With this rank other modules set it up to run script routes and to send
	 * SIP. */
	int pid = helper->queue ? fork_process(PROC_SIPRPC, (char *)helper->name, 1)
							: 1;

	if(pid != 0)
		return pid > 0;
	if(cfg_child_init() == 0)
		run();
	LM_ERR("the %s process cannot start\n", helper->name);
	_exit(EXIT_FAILURE);
}

void *helper_new_item(helper_t *helper, size_t size)
{
	link_t *link;

	if(!helper->queue)
		return NULL;
	link = helper->queue->items++ < helper->queue->capacity
				   ? shm_mallocxz(sizeof(*link) + size)
				   : NULL;
	if(!link)
		helper->queue->items--;
	return link ? link + 1 : NULL;
}

void helper_free_item(helper_t *helper, void *item)
{
	shm_free((link_t *)item - 1);
	helper->queue->items--;
}

void helper_submit(helper_t *helper, void *item)
{
	struct helper_queue *queue = helper->queue;
	link_t *link = (link_t *)item - 1;

	lock_get(&queue->lock);
	*(queue->first ? &queue->last->next : &queue->first) = link;
	queue->last = link;
	lock_release(&queue->lock);
	eventfd_write(helper->wake, 1);
}

void *helper_take(helper_t *helper)
{
	struct helper_queue *queue = helper->queue;
	eventfd_t signals;
	link_t *link;

	/* First, so that an item that comes after the look below still wakes us. */
	eventfd_read(helper->wake, &signals);
	lock_get(&queue->lock);
	if((link = queue->first))
		queue->first = link->next;
	lock_release(&queue->lock);
	return link ? link + 1 : NULL;
}
