/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "endpoints.h"

#include <stdatomic.h>
#include <sys/random.h>

#include "core/mem/shm_mem.h"

#include "../runtime/clock.h"
#include "../runtime/events.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"

#define MAX_FAILED_LOOKUPS 3
/* How long a server that keeps failing lookups is skipped, unless it answers a
 * probe sooner. */
#define SKIP_MS 30000

static shared_map_t *endpoints;
/* Set when an endpoint dies, and cleared by a sweep that finds none dead. */
static atomic_bool *has_dead;
/* Calls of endpoints_keep() since the last sweep. */
static size_t keeps;

bool endpoints_init(void)
{
	endpoints = map_new(sizeof(endpoint_t));
	has_dead = shm_mallocxz(sizeof(*has_dead));
	return endpoints && has_dead;
}

bool endpoints_have_dead(void)
{
	return *has_dead;
}

shared_map_t *endpoints_map(void)
{
	return endpoints;
}

static span_t key_of(const flow_t *address, char buffer[ENDPOINT_KEY_MAX])
{
	text_t key = text_on(buffer, ENDPOINT_KEY_MAX);

	/* A parked branch has no address, and so no endpoint. */
	if(address->port)
		flow_write(&key, address);
	return text_span(&key);
}

static endpoint_t *add(span_t key, const flow_t *address)
{
	endpoint_t *endpoint = map_add(endpoints, key);

	if(!endpoint)
		return NULL;
	endpoint->address = *address;
	if(getrandom(&endpoint->probe.secret, sizeof(uint64_t), 0) < 0)
		LM_ERR("no random numbers: %s\n", strerror(errno));
	return endpoint;
}

void endpoints_keep(const flow_t *address)
{
	char buffer[ENDPOINT_KEY_MAX];
	span_t key = key_of(address, buffer);
	endpoint_t *endpoint;

	keeps++;
	map_lock(endpoints);
	endpoint = map_find(endpoints, key);
	if(!endpoint)
		endpoint = add(key, address);
	if(endpoint)
		endpoint->was_kept_again = true;
	map_unlock(endpoints);
}

size_t endpoints_sweep(void)
{
	size_t count = keeps;
	bool any_dead = false;

	keeps = 0;
	map_lock(endpoints);
	for_each_value(endpoint_t, endpoint, endpoints) {
		any_dead = any_dead || endpoint->is_dead;
		if(endpoint->was_kept_again)
			endpoint->was_kept_again = false;
		else
			map_remove(endpoints, endpoint);
	}
	*has_dead = any_dead;
	map_unlock(endpoints);
	return count;
}

endpoint_t endpoint_at(const flow_t *address)
{
	char buffer[ENDPOINT_KEY_MAX];
	span_t key = key_of(address, buffer);
	const endpoint_t *endpoint;
	endpoint_t copy = {0};

	map_lock(endpoints);
	endpoint = map_find(endpoints, key);
	if(endpoint)
		copy = *endpoint;
	map_unlock(endpoints);
	return copy;
}

bool endpoint_is_avoided(const endpoint_t *endpoint)
{
	long now = clock_ms();

	if(endpoint->is_dead || endpoint->silent_until > now)
		return true;
	return endpoint->failing_until > now || endpoint->skipped_until > now;
}

bool endpoint_is_down(const endpoint_t *endpoint)
{
	return endpoint->is_dead || endpoint->silent_until;
}

void endpoint_note_death(endpoint_t *endpoint)
{
	if(!endpoint_is_down(endpoint))
		events_raise(EVENT_HOP_DOWN,
				&(event_t){.address = map_key(endpoint),
						.cause = SPAN("it has stopped answering probes")});
	endpoint->is_dead = true;
	*has_dead = true;
}

static void note_answer(endpoint_t *endpoint)
{
	if(endpoint_is_down(endpoint))
		endpoint->probe.check_tcp_at = 0;
	endpoint->is_dead = false;
	endpoint->silent_until = 0;
	endpoint->probe.again_at = 0;
	endpoint->probe.unanswered = 0;
	endpoint->probe.burst = 0;
	endpoint->answered_at = clock_unix_ms();
	endpoint->heard_at = clock_ms();
}

/* It rises at once and falls slowly, since too low a figure gives a hop up too
 * soon. With several probes under way nobody knows which was answered. */
static void measure_round_trip(endpoint_t *endpoint)
{
	long sample = clock_ms() - endpoint->probe.unanswered_since + 1;

	if(endpoint->probe.unanswered != 1)
		return;
	if(sample >= endpoint->round_trip)
		endpoint->round_trip = sample;
	else
		endpoint->round_trip -= (endpoint->round_trip - sample) / 4;
}

static void begin_burst(endpoint_t *endpoint)
{
	if(endpoint->probe.burst)
		return;
	endpoint->probe.burst = BURST_PROBES + 1;
	endpoint->probe.again_at = clock_ms();
}

static void apply(endpoint_t *endpoint, endpoint_event_t event)
{
	switch(event) {
		case ENDPOINT_ANSWERED_PROBE:
			if(!endpoint->answers_probes && !endpoint->takes_tcp)
				endpoint->probe.check_tcp_at = 0;
			endpoint->answers_probes = true;
			endpoint->skipped_until = 0;
			measure_round_trip(endpoint);
			note_answer(endpoint);
			break;
		case ENDPOINT_ANSWERED_REQUEST:
			/* A "dead" server that answers a call has only stopped answering
			 * probes. They must not end its calls from now on. */
			if(endpoint->is_dead)
				endpoint->answers_probes = false;
			note_answer(endpoint);
			break;
		case ENDPOINT_WAS_SILENT:
			endpoint->silent_until = clock_ms() + 1000L * params.failure_hold;
			break;
		case ENDPOINT_IS_IN_DOUBT:
			if(!endpoint->probe.unanswered)
				endpoint->probe.again_at = clock_ms();
			break;
		case ENDPOINT_KEEPS_CALL_WAITING:
			begin_burst(endpoint);
			break;
		case ENDPOINT_FAILS_CALLS:
			endpoint->failing_until = clock_ms() + 1000L * params.failure_hold;
			break;
		case ENDPOINT_SERVED_LOOKUP:
			endpoint->failed_lookups = 0;
			endpoint->skipped_until = 0;
			break;
		case ENDPOINT_FAILED_LOOKUP:
			if(++endpoint->failed_lookups >= MAX_FAILED_LOOKUPS)
				endpoint->skipped_until = clock_ms() + SKIP_MS;
			break;
		case ENDPOINT_TAKES_TCP:
		case ENDPOINT_FAILED_TCP:
			if(endpoint->takes_tcp && event == ENDPOINT_FAILED_TCP)
				endpoint->probe.check_tcp_at = 0;
			endpoint->takes_tcp = event == ENDPOINT_TAKES_TCP;
			break;
	}
}

void endpoint_note(const flow_t *address, endpoint_event_t event)
{
	char buffer[ENDPOINT_KEY_MAX];
	span_t key = key_of(address, buffer);
	bool was_dead, was_down, is_back;
	endpoint_t *endpoint;

	map_lock(endpoints);
	endpoint = map_find(endpoints, key);
	if(!endpoint) {
		map_unlock(endpoints);
		return;
	}
	was_dead = endpoint->is_dead;
	was_down = endpoint_is_down(endpoint);
	apply(endpoint, event);
	if(was_down && !endpoint_is_down(endpoint))
		events_raise(EVENT_HOP_UP, &(event_t){.address = key});
	if(!was_down && endpoint_is_down(endpoint))
		events_raise(EVENT_HOP_DOWN,
				&(event_t){.address = key,
						.cause = SPAN("it left a call unanswered")});
	is_back = was_dead && !endpoint->is_dead;
	map_unlock(endpoints);
	if(is_back)
		LOG_LIMITED(
				LOG_SERVER, LM_NOTICE, "next hop %s answers again\n", buffer);
}
