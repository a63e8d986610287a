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

/* So that a lost datagram or two is no death. */
#define LEAST_UNANSWERED 3
/* Servers that are started together are not up at once. */
#define FIRST_PROBE_MS 2000
#define ROUNDS_BETWEEN_TCP_CHECKS 6
/* For each call of probes_send_due(). */
#define MAX_STEPS 512
#define MAX_TCP_CHECKS 5

/* What is to be done for an endpoint, once the table is unlocked. */
typedef struct
{
	endpoint_t endpoint;
	bool probes, checks_tcp, has_died;
} step_t;

static int take_answer(sip_msg_t *response, unsigned flags, void *unused)
{
	const endpoint_t *endpoint;
	flow_t address = {0};
	uint64_t secret;
	span_t key;

	if(!probe_request_read_answer(response, &key, &secret))
		return 1;
	map_lock(endpoints_map());
	if((endpoint = map_find(endpoints_map(), key))
			&& endpoint->probe.secret == secret)
		address = endpoint->address;
	map_unlock(endpoints_map());
	/* Else it may be another node's, which we relay. */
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
	/* A TLS connection takes memory that calls may need. */
	if(endpoint->address.proto == PROTO_WS
			|| (endpoint->address.proto == PROTO_TLS
					&& !endpoint->answers_probes && !memory_is_ample())
			|| !flow_find_socket(&endpoint->address, &route))
		return;
	probe_request_write(&request, endpoint, &route);
	msg_send(&route, buffer, (int)request.len);
}

static void note_probe(endpoint_t *endpoint, long now)
{
	struct probe_plan *plan = &endpoint->probe;

	if(!plan->unanswered++)
		plan->unanswered_since = now;
	plan->again_at =
			endpoint->answers_probes && !endpoint->is_dead
					? now + params_probe_patience() / (LEAST_UNANSWERED + 1)
					: 0;
}

static bool has_died(const endpoint_t *endpoint, long now)
{
	return endpoint->answers_probes && !endpoint->is_dead
		   && endpoint->probe.unanswered >= LEAST_UNANSWERED
		   && now - endpoint->probe.unanswered_since >= params_probe_patience();
}

/* Turns are earned at an even rate, so the probes are spread over the interval.
 */
static size_t plan_steps(
		step_t steps[MAX_STEPS], long now, long elapsed, bool *is_busy)
{
	static double turns = 1;
	static unsigned round = 1;
	size_t count = 0, all = map_count(endpoints_map()), waiting = 0,
		   tcp_checks = 0;

	turns += (double)elapsed * (double)all / 1000 / params.probe_interval;
	for_each_value(endpoint_t, endpoint, endpoints_map()) {
		struct probe_plan *plan = &endpoint->probe;
		bool has_turn = plan->round != round && turns >= 1 && count < MAX_STEPS;
		step_t step = {
				.probes = has_turn || (plan->again_at && plan->again_at <= now),
				.has_died = has_died(endpoint, now)};
		*is_busy = *is_busy || step.probes || plan->again_at;
		waiting += plan->round != round && !has_turn;
		if(count == MAX_STEPS || (!step.probes && !step.has_died))
			continue;
		if(step.has_died)
			endpoint_note_death(endpoint);
		if(step.probes)
			note_probe(endpoint, now);
		if(has_turn) {
			plan->round = round;
			turns--;
		}
		step.checks_tcp = has_turn && endpoint->address.proto == PROTO_UDP
						  && !endpoint->is_dead && plan->check_tcp_at <= now
						  && tcp_checks++ < MAX_TCP_CHECKS;
		if(step.checks_tcp)
			plan->check_tcp_at =
					now
					+ 1000L * ROUNDS_BETWEEN_TCP_CHECKS * params.probe_interval;
		step.endpoint = *endpoint;
		steps[count++] = step;
	}
	round += !waiting;
	if(turns > MAX_STEPS)
		turns = MAX_STEPS;
	return count;
}

bool probes_send_due(void (*on_death)(const flow_t *address))
{
	static step_t steps[MAX_STEPS];
	static long before;
	long now = clock_ms();
	size_t count;
	bool is_busy;

	if(!before)
		before = now + (params.probe_interval > 1 ? FIRST_PROBE_MS : 0);
	if(!params.probe_interval || now < before)
		return params.probe_interval;
	map_lock(endpoints_map());
	is_busy = map_count(endpoints_map()) > (size_t)params.probe_interval;
	count = plan_steps(steps, now, now - before, &is_busy);
	before = now;
	map_unlock(endpoints_map());
	for(const step_t *step = steps; step < steps + count; step++) {
		char buffer[ENDPOINT_KEY_MAX];
		text_t name = TEXT_ON(buffer);
		if(step->probes)
			send_probe(&step->endpoint);
		if(step->checks_tcp)
			tcp_probes_start(&step->endpoint);
		if(!step->has_died)
			continue;
		flow_write(&name, &step->endpoint.address);
		LOG_LIMITED(LOG_HOP, LM_WARN,
				"next hop %s has stopped answering probes\n", buffer);
		stats_count(STAT_hops_died);
		on_death(&step->endpoint.address);
	}
	return is_busy;
}
