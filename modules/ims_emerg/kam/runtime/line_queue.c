/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "line_queue.h"

#include <poll.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "core/cfg/cfg_struct.h"

#define HALF_SIZE ((size_t)4 << 20)
/* The holder of the lock only copies one line. If it takes longer than this
 * many turns, it has been killed, or a signal has interrupted it. */
#define MOST_TRIES 100000

/* The others fill one half while the process writes the other. */
struct line_halves
{
	atomic_flag lock;
	int filling;
	atomic_size_t len[2];
	char text[2][HALF_SIZE];
};

bool line_queue_init(line_queue_t *queue)
{
	void *memory = mmap(NULL, sizeof(*queue->halves), PROT_READ | PROT_WRITE,
			MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if(memory == MAP_FAILED)
		return false;
	queue->halves = memory;
	return process_init(&queue->process, 0);
}

static bool take_lock(struct line_halves *halves)
{
	for(int i = 0; i < MOST_TRIES; i++) {
		if(!atomic_flag_test_and_set(&halves->lock))
			return true;
		sched_yield();
	}
	return false;
}

bool line_queue_add(line_queue_t *queue, span_t text)
{
	struct line_halves *halves = queue->halves;
	size_t len;
	bool fits;

	if(!take_lock(halves))
		return false;
	len = halves->len[halves->filling];
	fits = len + text.len <= HALF_SIZE;
	if(fits) {
		memcpy(halves->text[halves->filling] + len, text.s, text.len);
		halves->len[halves->filling] += text.len;
	}
	atomic_flag_clear(&halves->lock);
	if(fits && len == 0)
		process_wake(&queue->process);
	return fits;
}

static void write_half(line_queue_t *queue, int half)
{
	struct line_halves *halves = queue->halves;

	if(halves->len[half])
		queue->write((span_t){halves->text[half], halves->len[half]});
	halves->len[half] = 0;
}

void line_queue_serve(line_queue_t *queue)
{
	struct line_halves *halves = queue->halves;

	for(;;) {
		int half = halves->filling;

		process_wait(&queue->process, -1);
		cfg_update();
		while(!take_lock(halves))
			continue;
		halves->filling = !half;
		atomic_flag_clear(&halves->lock);
		/* A stop in the middle would have line_queue_flush() write the same
		 * lines again. */
		process_hold_stop(true);
		write_half(queue, half);
		process_hold_stop(false);
		if(queue->pause)
			poll(NULL, 0, queue->pause);
	}
}

/* It does not take the lock, which a process that was stopped may hold. */
void line_queue_flush(line_queue_t *queue)
{
	if(!queue->halves)
		return;
	write_half(queue, !queue->halves->filling);
	write_half(queue, queue->halves->filling);
}
