/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What probes and calls have shown of each address that the tables and
 * parameters lead to. Any other address is unknown, and nothing is noted of it.
 */
#ifndef IMS_EMERG_KAM_HOPS_ENDPOINTS_H
#define IMS_EMERG_KAM_HOPS_ENDPOINTS_H

#include "../message/flow.h"
#include "../runtime/shared_map.h"

#define ENDPOINT_KEY_MAX 64

typedef struct
{
	flow_t address;
	bool answers_probes; /* it has done so, so its silence means something */
	bool is_dead;		 /* and has stopped */
	bool takes_tcp;
	int failed_lookups; /* in a row */
	long silent_until;	/* clock_ms(); it left a call unanswered */
	long skipped_until; /* clock_ms(); it failed too many lookups */
	long answered_at;	/* clock_unix_ms(), of anything */
	long revived_at;	/* clock_ms() of its first answer after being dead or
						   silent */
	bool was_kept_again;
	struct probe_plan
	{
		uint64_t secret; /* tells its answers from a stranger's */
		unsigned round;
		int unanswered;
		long unanswered_since, again_at, check_tcp_at;
	} probe;
} endpoint_t;

bool endpoints_init(void);

/* The endpoint_t by their flow_write(), for those who go through them all. */
shared_map_t *endpoints_map(void);

/* One is known until a sweep finds that it was not kept since the last. A sweep
 * gives how often any was kept. */
void endpoints_keep(const flow_t *address);
size_t endpoints_sweep(void);

/* False only if none is. */
bool endpoints_have_dead(void);

/* A copy; zeroed if it is unknown. */
endpoint_t endpoint_at(const flow_t *address);

/* From a silence, to probes or to a call, until its next answer. */
bool endpoint_is_down(const endpoint_t *endpoint);

/* For one in the map, with its lock. */
void endpoint_note_death(endpoint_t *endpoint);

/* Whether others should be tried first. */
bool endpoint_is_avoided(const endpoint_t *endpoint);

typedef enum
{
	ENDPOINT_ANSWERED_PROBE,
	ENDPOINT_ANSWERED_REQUEST,
	ENDPOINT_WAS_SILENT,
	ENDPOINT_IS_IN_DOUBT, /* so it is probed at once */
	ENDPOINT_SERVED_LOOKUP,
	ENDPOINT_FAILED_LOOKUP,
	ENDPOINT_TAKES_TCP,
	ENDPOINT_FAILED_TCP
} endpoint_event_t;

void endpoint_note(const flow_t *address, endpoint_event_t event);

#endif
