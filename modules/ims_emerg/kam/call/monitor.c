/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "monitor.h"

#include "core/cfg/cfg_struct.h"

#include "../hops/next_hop.h"
#include "../hops/probes.h"
#include "../hops/resolver.h"
#include "../hops/tcp_probes.h"
#include "../runtime/clock.h"
#include "../send/branch_tasks.h"
#include "../state/live_tables.h"
#include "open_calls.h"

#define TICK_MS 50
#define IDLE_TICK_MS 250
#define REVIEW_MS 2000
/* The hops of a large table are gone through less often, unless something has
 * changed. */
#define MS_FOR_EACH_HOP 5
/* While thousands of names come in, not after each. */
#define SOONEST_REVIEW_MS 200
#define MAX_TASKS 1000000

static process_t process = {.name = "ims_emerg monitor"};
static void (*keep_hops)(void), (*expire_state)(void);
static bool has_news;

bool monitor_init(void (*keep)(void), void (*expire)(void))
{
	keep_hops = keep;
	expire_state = expire;
	branch_tasks_init(&process);
	return process_init(&process, MAX_TASKS) && names_init(&process)
		   && endpoints_init() && probes_init() && resolver_init();
}

static void on_death(const flow_t *address)
{
	open_calls_give_up_at(address);
	has_news = true;
}

static void review(long now)
{
	static long expired_at, reviewed_at, pause;
	static unsigned tables_seen;

	if(now - expired_at >= REVIEW_MS) {
		expired_at = now;
		expire_state();
		open_calls_expire();
	}
	if(tables_seen == live_generation()
			&& now - reviewed_at < (has_news ? SOONEST_REVIEW_MS : pause))
		return;
	reviewed_at = now;
	tables_seen = live_generation();
	has_news = false;
	keep_hops();
	names_sweep();
	pause = MS_FOR_EACH_HOP * (long)endpoints_sweep();
	pause = pause > REVIEW_MS ? pause : REVIEW_MS;
}

/* True if a worker has woken us. */
static bool serve_sockets(int timeout)
{
	static struct pollfd sockets[1 + RESOLVER_MAX_SOCKETS + TCP_PROBES_MAX];
	struct pollfd *dns = sockets + 1, *tcp = dns + resolver_sockets(dns);
	size_t connections = tcp_probes_sockets(tcp);

	sockets[0] = (struct pollfd){.fd = process.wake, .events = POLLIN};
	poll(sockets, (size_t)(tcp - sockets) + connections, timeout);
	has_news = resolver_continue(dns) || has_news;
	tcp_probes_continue(tcp, connections);
	return sockets[0].revents;
}

static void run(void)
{
	for(;;) {
		long now = clock_ms(), next_tick;
		bool is_busy;

		cfg_update();
		is_busy = branch_tasks_run();
		review(now);
		is_busy = resolver_start_due() || is_busy;
		is_busy = probes_send_due(on_death) || is_busy;
		process_set_dozing(&process, !is_busy);
		next_tick = now + (is_busy ? TICK_MS : IDLE_TICK_MS);
		while(now < next_tick && !serve_sockets((int)(next_tick - now)))
			now = clock_ms();
	}
}

bool monitor_fork(void)
{
	return process_fork(&process, run);
}
