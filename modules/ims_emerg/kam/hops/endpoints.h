/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An endpoint is one address, port and transport of a next hop. This holds what
 * probes and calls have shown of each that the tables and parameters lead to.
 * Nothing is noted of any other address. */
#ifndef IMS_EMERG_KAM_HOPS_ENDPOINTS_H
#define IMS_EMERG_KAM_HOPS_ENDPOINTS_H

#include "../message/flow.h"
#include "../runtime/shared_map.h"

#define ENDPOINT_KEY_MAX 64
/* Silence counts only after this many probes, since a datagram or two may be
 * lost. */
#define LEAST_UNANSWERED 3
/* With 12% loss each way, a live hop misses this many once in 7,500 times. */
#define BURST_PROBES 6

/* Times are clock_ms() unless marked, and 0 for none. */
typedef struct
{
	flow_t address;
	/* It has answered a probe, so silence to probes means that it is dead. */
	bool answers_probes;
	/* It used to answer probes, and has stopped. */
	bool is_dead;
	bool takes_tcp;
	int failed_lookups; /* in a row */
	/* It left an INVITE unanswered, and is avoided until then. Its next answer
	 * clears this. */
	long silent_until;
	/* It answers, but has kept a caller waiting or refuses call after call. It
	 * is avoided until then, whatever it answers. */
	long failing_until;
	/* It failed too many lookups, and is not asked until then. */
	long skipped_until;
	/* clock_unix_ms() of its last answer, to a probe or a call. */
	long answered_at;
	long heard_at; /* the same moment */
	/* When it last left a whole burst of probes unanswered. */
	long missed_burst_at;
	/* Milliseconds that a probe takes, rounded up; 0 if that is not known. */
	long round_trip;
	/* endpoints_keep() has named it since the last sweep. */
	bool was_kept_again;
	struct probe_plan
	{
		uint64_t secret; /* tells its answers from a stranger's */
		unsigned round;	 /* the last in which it had its turn */
		int unanswered;	 /* probes since its last answer */
		long unanswered_since;
		long again_at; /* when it gets a probe out of turn */
		long check_tcp_at;
		/* The steps that are left of a burst: its probes, and then its end. */
		int burst;
	} probe;
} endpoint_t;

bool endpoints_init(void);

/* The map of all endpoint_t, whose keys are as flow_write() gives them. */
shared_map_t *endpoints_map(void);

/* For the monitor: adds the endpoint, or saves it from the next sweep. */
void endpoints_keep(const flow_t *address);

/* Drops each endpoint that was not kept since the last sweep. Gives how often
 * endpoints_keep() was called meanwhile. */
size_t endpoints_sweep(void);

/* True if any endpoint may be dead. It takes no lock. */
bool endpoints_have_dead(void);

/* A copy of the endpoint at that address; zeroed if there is none. */
endpoint_t endpoint_at(const flow_t *address);

/* True from its silence, to probes or to a call, until its next answer. */
bool endpoint_is_down(const endpoint_t *endpoint);

/* True if calls should try other endpoints first. */
bool endpoint_is_avoided(const endpoint_t *endpoint);

/* Marks an endpoint of the map as dead. Hold the map's lock. */
void endpoint_note_death(endpoint_t *endpoint);

typedef enum
{
	ENDPOINT_ANSWERED_PROBE,
	ENDPOINT_ANSWERED_REQUEST,
	ENDPOINT_WAS_SILENT,
	ENDPOINT_IS_IN_DOUBT,		 /* so it is probed at once */
	ENDPOINT_KEEPS_CALL_WAITING, /* so it gets a burst of probes */
	ENDPOINT_FAILS_CALLS,
	ENDPOINT_SERVED_LOOKUP,
	ENDPOINT_FAILED_LOOKUP,
	ENDPOINT_TAKES_TCP,
	ENDPOINT_FAILED_TCP
} endpoint_event_t;

void endpoint_note(const flow_t *address, endpoint_event_t event);

#endif
