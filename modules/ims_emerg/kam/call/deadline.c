/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "deadline.h"

#include <sys/param.h>

#include "../../rules/turns.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"

/* For the next node's timers, and for its answer's way to us. */
#define TRANSIT_MS 300

static long time_for(const deadline_t *deadline, sip_msg_t *msg)
{
	long own = turn_usable_time(
			params.call_deadline ? params.call_deadline : USUAL_DEADLINE);
	uint64_t told;

	if(deadline->has_rung)
		return own;
	if(!span_to_uint(message_header(msg, DEADLINE_HEADER), 10, &told))
		return own;
	if(told >= (uint64_t)own || !message_is_trusted(msg))
		return own;
	/* The request is here, so its first way and its last resort are tried
	 * however late it is. */
	return MAX((long)told, 2 * SHORTEST_TURN);
}

static long time_left(deadline_t *deadline, sip_msg_t *msg)
{
	long now = clock_ms();

	if(!deadline->ends) {
		deadline->ends = now + time_for(deadline, msg);
		CALL_DBG(msg, "it has %ld ms to ring", deadline->ends - now);
	}
	return deadline->ends - now;
}

/* The turn that an attempt needs for its raised timers to hold; 0 if none is
 * raised, or if the operator has set the deadline. */
static long raised_turn(patience_t patience, ways_t ways)
{
	if(params.call_deadline)
		return 0;
	if(patience.progress > ways.usual_progress)
		return patience.silence + patience.progress;
	return patience.silence > USUAL_HOP_TIMEOUT ? patience.silence : 0;
}

static long share_of(deadline_t *deadline, sip_msg_t *msg, ways_t ways)
{
	turn_kind_t kind = TURN_LONG;

	if(!deadline->turns)
		kind = TURN_FIRST;
	else if(deadline->has_waited_long)
		kind = TURN_EVEN;
	return turn_length(
			time_left(deadline, msg), kind, ways.count, ways.last_turn);
}

bool deadline_is_tight(
		deadline_t *deadline, sip_msg_t *msg, patience_t patience, ways_t ways)
{
	return !raised_turn(patience, ways) && !share_of(deadline, msg, ways);
}

void deadline_give_way(deadline_t *deadline, attempt_t *attempt, long length)
{
	long lacking = clock_ms() + length - attempt->turn_ends;

	if(params.call_deadline || !length || lacking <= 0)
		return;
	attempt->turn_ends += lacking;
	deadline->ends += lacking;
}

bool deadline_give_turn(
		deadline_t *deadline, sip_msg_t *msg, attempt_t *attempt, ways_t ways)
{
	long length = share_of(deadline, msg, ways);

	if(!length)
		length = time_left(deadline, msg);
	deadline->turns++;
	attempt->is_last = !ways.count;
	attempt->turn_ends = clock_ms() + length;
	deadline_give_way(deadline, attempt, raised_turn(attempt->patience, ways));
	return attempt->turn_ends > clock_ms();
}

long deadline_for_lookup(
		deadline_t *deadline, sip_msg_t *msg, long wanted, long usual)
{
	long left = time_left(deadline, msg);

	if(wanted <= usual || params.call_deadline)
		return turn_of_lookup(left, wanted);
	deadline->ends += wanted - usual;
	return wanted;
}

void deadline_note_ringing(deadline_t *deadline)
{
	*deadline = (deadline_t){.has_rung = true};
}

void deadline_tell(sip_msg_t *request, attempt_t *attempt)
{
	long left =
			MIN(attempt->turn_ends - clock_ms(), attempt->patience.progress);
	char buffer[32];
	text_t value = TEXT_ON(buffer);

	if(request->REQ_METHOD != METHOD_INVITE)
		return;
	text_add_number(&value, (uint64_t)MAX(left - TRANSIT_MS, 0));
	attempt->was_told =
			message_set(request, DEADLINE_HEADER, text_span(&value));
}

bool deadline_needs_more_than_told(sip_msg_t *request)
{
	bool is_raised = params.hop_timeout > USUAL_HOP_TIMEOUT
					 || params.progress_timeout > USUAL_PROGRESS_TIMEOUT
					 || params.lookup_timeout > USUAL_LOOKUP_TIMEOUT;

	if(!is_raised || params.call_deadline)
		return false;
	return message_header(request, DEADLINE_HEADER).len
		   && message_is_trusted(request);
}

void deadline_hear_trying(
		deadline_t *deadline, attempt_t *attempt, sip_msg_t *trying)
{
	if(!attempt->was_told)
		return;
	if(!span_is(message_header(trying, DEADLINE_HEADER), DEADLINE_IS_MOVED))
		return;
	attempt->was_told = false;
	deadline_give_way(deadline, attempt, attempt->patience.progress);
}
