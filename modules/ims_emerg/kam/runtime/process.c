/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "process.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/resource.h>

#include "core/cfg/cfg_struct.h"
#include "core/locking.h"
#include "core/mem/shm_mem.h"
#include "core/pt.h"
#include "core/sr_module.h"

/* Heads each item of a queue. */
typedef struct link
{
	struct link *next;
} link_t;

struct process_queue
{
	gen_lock_t lock;
	link_t *first, *last;
	atomic_int items;
	atomic_bool is_dozing;
	int capacity;
};

bool process_init(process_t *process, int capacity)
{
	process->wake = eventfd(0, EFD_NONBLOCK);
	process->queue = shm_mallocxz(sizeof(*process->queue));
	if(process->wake < 0 || !process->queue
			|| !lock_init(&process->queue->lock)) {
		LM_ERR("cannot set up the %s process\n", process->name);
		return false;
	}
	process->queue->capacity = capacity;
	cfg_register_child(1);
	return register_procs(1) >= 0;
}

/* Each stalled lookup or probe holds a socket or more. */
static void allow_all_files(void)
{
	struct rlimit files;

	if(getrlimit(RLIMIT_NOFILE, &files) < 0)
		return;
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
}

bool process_fork(process_t *process, void (*run)(void))
{
	int pid;

	if(!process->queue)
		return true;
	/* With this rank other modules set it up to run script routes and to send
	 * SIP. */
	pid = fork_process(PROC_SIPRPC, (char *)process->name, 1);
	if(pid != 0)
		return pid > 0;
	allow_all_files();
	if(cfg_child_init() == 0)
		run();
	LM_ERR("the %s process cannot start\n", process->name);
	_exit(EXIT_FAILURE);
}

void *process_new_item(process_t *process, size_t size)
{
	link_t *link = NULL;

	if(!process->queue)
		return NULL;
	if(process->queue->items++ < process->queue->capacity)
		link = shm_mallocxz(sizeof(*link) + size);
	if(!link) {
		process->queue->items--;
		return NULL;
	}
	return link + 1;
}

void process_free_item(process_t *process, void *item)
{
	shm_free((link_t *)item - 1);
	process->queue->items--;
}

void process_enqueue(process_t *process, void *item)
{
	struct process_queue *queue = process->queue;
	link_t *link = (link_t *)item - 1;

	lock_get(&queue->lock);
	if(queue->first)
		queue->last->next = link;
	else
		queue->first = link;
	queue->last = link;
	lock_release(&queue->lock);
	if(atomic_exchange(&queue->is_dozing, false))
		process_wake(process);
}

void process_set_dozing(process_t *process, bool is_dozing)
{
	process->queue->is_dozing = is_dozing;
}

void process_wake(process_t *process)
{
	eventfd_write(process->wake, 1);
}

void process_submit(process_t *process, void *item)
{
	process_enqueue(process, item);
	process_wake(process);
}

void *process_take(process_t *process)
{
	struct process_queue *queue = process->queue;
	eventfd_t signals;
	link_t *link;

	/* The signal is cleared before the queue is read, so that an item that
	 * comes in between still wakes the process. */
	eventfd_read(process->wake, &signals);
	lock_get(&queue->lock);
	link = queue->first;
	if(link)
		queue->first = link->next;
	lock_release(&queue->lock);
	return link ? link + 1 : NULL;
}

bool process_has_items(const process_t *process)
{
	return process->queue && process->queue->items;
}

void process_wait(process_t *process, int timeout)
{
	poll(&(struct pollfd){.fd = process->wake, .events = POLLIN}, 1, timeout);
	eventfd_read(process->wake, &(eventfd_t){0});
}

void process_hold_stop(bool holds)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigprocmask(holds ? SIG_BLOCK : SIG_UNBLOCK, &signals, NULL);
}
