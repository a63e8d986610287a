/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "probes.h"

#include "core/forward.h"
#include "core/script_cb.h"

#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/memory.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "probe_request.h"
#include "tcp_probes.h"

/* The first probe waits, since servers that are started together take a moment
 * to come up. */
#define FIRST_PROBE_MS 2000
#define ROUNDS_BETWEEN_TCP_CHECKS 6
/* The probes of a burst are a tick of the monitor apart. The last has this long
 * for its answer, beside twice the round trip. */
#define BURST_PAUSE_MS 40
#define BURST_PATIENCE_MS 200
/* The most work of one call of probes_send_due(). */
#define MAX_STEPS 512
#define MAX_TCP_CHECKS 5

/* What is to be done for an endpoint, once the table is unlocked. */
typedef struct
{
	endpoint_t endpoint;
	bool probes, checks_tcp, has_died;
} step_t;

/* What one call of probes_send_due() is to do. */
typedef struct
{
	step_t step[MAX_STEPS];
	size_t count, tcp_checks;
	bool is_busy;
} work_t;

/* Each endpoint has one turn in a round. Turns are earned at an even rate,
 * which spreads the probes over the interval. */
static double turns = 1;
static unsigned this_round = 1;

static int take_answer(sip_msg_t *response, unsigned flags, void *unused)
{
	const endpoint_t *endpoint;
	flow_t address = {0};
	uint64_t secret;
	span_t key;

	if(!probe_request_read_answer(response, &key, &secret))
		return 1;
	map_lock(endpoints_map());
	endpoint = map_find(endpoints_map(), key);
	if(endpoint && endpoint->probe.secret == secret)
		address = endpoint->address;
	map_unlock(endpoints_map());
	/* The probe may be another node's, which we relayed. */
	if(!address.port)
		return 1;
	endpoint_note(&address, ENDPOINT_ANSWERED_PROBE);
	return 0;
}

bool probes_init(void)
{
	return !params.probe_interval
		   || register_script_cb(take_answer, PRE_SCRIPT_CB | ONREPLY_CB, NULL)
					  == 0;
}

static void send_probe(const endpoint_t *endpoint)
{
	char buffer[PROBE_MAX];
	text_t request = TEXT_ON(buffer);
	struct dest_info route;

	if(endpoint->address.proto == PROTO_TCP) {
		tcp_probes_start(endpoint);
		return;
	}
	if(endpoint->address.proto == PROTO_WS)
		return;
	/* A new TLS connection takes memory that calls may need. */
	if(endpoint->address.proto == PROTO_TLS && !endpoint->answers_probes
			&& !memory_is_ample())
		return;
	if(!flow_find_socket(&endpoint->address, &route))
		return;
	probe_request_write(&request, endpoint, &route);
	msg_send(&route, buffer, (int)request.len);
}

static bool is_alive(const endpoint_t *endpoint)
{
	return endpoint->answers_probes && !endpoint->is_dead;
}

/* A live endpoint is probed again soon unless it answers, so that its death is
 * known without waiting for further rounds. */
static void note_probe(endpoint_t *endpoint, long now)
{
	struct probe_plan *plan = &endpoint->probe;

	if(!plan->unanswered)
		plan->unanswered_since = now;
	plan->unanswered++;
	plan->again_at = 0;
	if(is_alive(endpoint))
		plan->again_at = now + params_probe_patience() / (LEAST_UNANSWERED + 1);
}

/* Plans the step after this probe of a burst, or notes that the burst is over.
 */
static void advance_burst(endpoint_t *endpoint, long now)
{
	struct probe_plan *plan = &endpoint->probe;

	plan->burst--;
	if(plan->burst > 1)
		plan->again_at = now + BURST_PAUSE_MS;
	else if(plan->burst == 1)
		plan->again_at = now + 2 * endpoint->round_trip + BURST_PATIENCE_MS;
	else
		endpoint->missed_burst_at = now;
}

static bool has_died(const endpoint_t *endpoint, long now)
{
	if(!is_alive(endpoint) || endpoint->probe.unanswered < LEAST_UNANSWERED)
		return false;
	return now - endpoint->probe.unanswered_since >= params_probe_patience();
}

static bool is_tcp_check_due(const endpoint_t *endpoint, long now)
{
	if(endpoint->address.proto != PROTO_UDP || endpoint->is_dead)
		return false;
	return endpoint->probe.check_tcp_at <= now;
}

static void plan_step(work_t *work, endpoint_t *endpoint, long now)
{
	struct probe_plan *plan = &endpoint->probe;
	bool has_turn = plan->round != this_round && turns >= 1 && !plan->burst;
	bool is_repeat_due = plan->again_at && plan->again_at <= now;
	step_t step = {.probes = has_turn || is_repeat_due,
			.has_died = has_died(endpoint, now)};

	if(step.probes || plan->again_at)
		work->is_busy = true;
	if(!step.probes && !step.has_died)
		return;
	if(step.has_died)
		endpoint_note_death(endpoint);
	if(step.probes)
		note_probe(endpoint, now);
	if(step.probes && plan->burst)
		advance_burst(endpoint, now);
	if(has_turn) {
		plan->round = this_round;
		turns--;
	}
	if(has_turn && work->tcp_checks < MAX_TCP_CHECKS
			&& is_tcp_check_due(endpoint, now)) {
		step.checks_tcp = true;
		work->tcp_checks++;
		plan->check_tcp_at =
				now + 1000L * ROUNDS_BETWEEN_TCP_CHECKS * params.probe_interval;
	}
	step.endpoint = *endpoint;
	work->step[work->count++] = step;
}

static void plan_work(work_t *work, long now, long elapsed)
{
	bool is_round_over = true;
	size_t all;

	map_lock(endpoints_map());
	all = map_count(endpoints_map());
	turns += (double)elapsed * (double)all / 1000 / params.probe_interval;
	work->count = 0;
	work->tcp_checks = 0;
	/* More than one turn a second needs the monitor's short tick. */
	work->is_busy = all > (size_t)params.probe_interval;
	for_each_value(endpoint_t, endpoint, endpoints_map()) {
		if(work->count < MAX_STEPS)
			plan_step(work, endpoint, now);
		if(endpoint->probe.round != this_round)
			is_round_over = false;
	}
	map_unlock(endpoints_map());
	if(is_round_over)
		this_round++;
	if(turns > MAX_STEPS)
		turns = MAX_STEPS;
}

static void report_death(const endpoint_t *endpoint)
{
	char buffer[ENDPOINT_KEY_MAX];
	text_t name = TEXT_ON(buffer);

	flow_write(&name, &endpoint->address);
	LOG_LIMITED(LOG_SERVER, LM_WARN,
			"next hop %s has stopped answering probes\n", buffer);
	stats_count(STAT_hops_died);
}

bool probes_send_due(void (*on_death)(const flow_t *address))
{
	static work_t work;
	static long planned_at;
	long now = clock_ms();

	if(!params.probe_interval)
		return false;
	if(!planned_at)
		planned_at = now + (params.probe_interval > 1 ? FIRST_PROBE_MS : 0);
	if(now < planned_at)
		return true;
	plan_work(&work, now, now - planned_at);
	planned_at = now;
	for(size_t i = 0; i < work.count; i++) {
		const step_t *step = &work.step[i];

		if(step->probes)
			send_probe(&step->endpoint);
		if(step->checks_tcp)
			tcp_probes_start(&step->endpoint);
		if(step->has_died) {
			report_death(&step->endpoint);
			on_death(&step->endpoint.address);
		}
	}
	return work.is_busy;
}
