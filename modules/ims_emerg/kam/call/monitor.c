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
/* The pause between reviews grows by this much for each hop, so that a large
 * table costs no more CPU. A change cuts it short. */
#define MS_FOR_EACH_HOP 5
/* The shortest pause, so that thousands of DNS answers do not each cause a
 * review. */
#define SOONEST_REVIEW_MS 200
#define MAX_TASKS 1000000

static process_t process = {.name = "ims_emerg monitor"};
static void (*keep_hops)(void), (*expire_state)(void);
/* An address has died or changed since the last review. */
static bool has_news;

bool monitor_init(void (*keep)(void), void (*expire)(void))
{
	keep_hops = keep;
	expire_state = expire;
	branch_tasks_init(&process);
	return process_init(&process, MAX_TASKS) && names_init(&process);
}

static void on_death(const flow_t *address)
{
	open_calls_give_up_at(address);
	has_news = true;
}

static void expire_when_due(long now)
{
	static long expired_at;

	if(now - expired_at < REVIEW_MS)
		return;
	expired_at = now;
	expire_state();
	open_calls_expire();
}

/* Brings the names and the endpoints in line with the tables and parameters. */
static void review_when_due(long now)
{
	static long reviewed_at, pause;
	static unsigned tables_seen;
	long wait = has_news ? SOONEST_REVIEW_MS : pause;

	if(tables_seen == live_generation() && now - reviewed_at < wait)
		return;
	reviewed_at = now;
	tables_seen = live_generation();
	has_news = false;
	keep_hops();
	names_sweep();
	pause = MS_FOR_EACH_HOP * (long)endpoints_sweep();
	if(pause < REVIEW_MS)
		pause = REVIEW_MS;
}

/* Waits up to `timeout` ms for DNS and the TCP probes. True if a worker has
 * woken us. */
static bool serve_sockets(int timeout)
{
	static struct pollfd sockets[1 + RESOLVER_MAX_SOCKETS + TCP_PROBES_MAX];
	struct pollfd *dns = sockets + 1;
	size_t dns_count = resolver_sockets(dns);
	struct pollfd *tcp = dns + dns_count;
	size_t tcp_count = tcp_probes_sockets(tcp);

	sockets[0] = (struct pollfd){.fd = process.wake, .events = POLLIN};
	poll(sockets, 1 + dns_count + tcp_count, timeout);
	if(resolver_continue(dns))
		has_news = true;
	tcp_probes_continue(tcp, tcp_count);
	return sockets[0].revents;
}

static void run(void)
{
	for(;;) {
		long now = clock_ms(), next_tick;
		bool is_busy;

		cfg_update();
		is_busy = branch_tasks_run();
		expire_when_due(now);
		review_when_due(now);
		if(resolver_start_due())
			is_busy = true;
		if(probes_send_due(on_death))
			is_busy = true;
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

void monitor_wake(void)
{
	process_wake(&process);
}
