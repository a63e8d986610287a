/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the time to a call's deadline is shared among the ways that are left to
 * try. All times are in milliseconds. */
#ifndef IMS_EMERG_RULES_TURNS_H
#define IMS_EMERG_RULES_TURNS_H

#include <stddef.h>

/* A hop needs this long to have any chance of ringing. */
#define SHORTEST_TURN 400

/* Ringing may take seconds after a 100, on a way through the PSTN. A call can
 * afford to wait that long only once. */
typedef enum
{
	/* The call's first way. It leaves time for the last resort alone, and is
	 * never passed over. */
	TURN_FIRST,
	/* No way has made the call wait after a 100 yet. This one leaves the
	 * shortest turn for each that follows. */
	TURN_LONG,
	TURN_EVEN
} turn_kind_t;

/* How long a way may take to ring. The last of the `ways_after` is the last
 * resort, for which `last_turn` is kept, or half of `left` if that is less.
 * Gives 0 if no time is left, or only enough for the last resort. */
long turn_length(
		long left, turn_kind_t kind, size_t ways_after, long last_turn);

/* How long a helper, such as an LRF or a PCRF, may take of the `wanted` time.
 */
long turn_of_lookup(long left, long wanted);

/* The part of a deadline that a node may use. The rest lets its answer reach
 * the caller, even if the first copy is lost. */
long turn_usable_time(long deadline);

#endif
