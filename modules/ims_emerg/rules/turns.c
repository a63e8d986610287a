/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "turns.h"

#include <sys/param.h>

/* SIP's T1, and three ticks of Kamailio's clock. */
#define TIME_TO_ANSWER 700

long turn_length(long left, turn_kind_t kind, size_t ways_after, long last_turn)
{
	long most, even, after_shortest_turns, length;

	if(left <= 0)
		return 0;
	if(!ways_after)
		return left;
	most = left - MIN(last_turn, (left + 1) / 2);
	even = MAX(left / ((long)ways_after + 1), SHORTEST_TURN);
	after_shortest_turns = most - ((long)ways_after - 1) * SHORTEST_TURN;
	if(kind == TURN_FIRST)
		return most;
	if(kind == TURN_LONG)
		length = MAX(even, after_shortest_turns);
	else
		length = even;
	length = MIN(length, most);
	return length >= SHORTEST_TURN ? length : 0;
}

long turn_of_lookup(long left, long wanted)
{
	return MAX(MIN(wanted, left / 3), 0);
}

long turn_usable_time(long deadline)
{
	return deadline - MIN(TIME_TO_ANSWER, deadline / 4);
}
