/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The time by which a call must ring or be refused, and each attempt's share of
 * it. All times are in milliseconds. */
#ifndef IMS_EMERG_KAM_CALL_DEADLINE_H
#define IMS_EMERG_KAM_CALL_DEADLINE_H

#include "../message/message.h"
#include "attempt.h"

/* By this header our P-CSCF tells our E-CSCF how much time is left. */
#define DEADLINE_HEADER "Emergency-Deadline"
#define DEADLINE_IS_MOVED "moved"

typedef struct
{
	long ends; /* clock_ms(); 0 until the first turn, and after ringing */
	int turns; /* given since then */
	bool has_rung;
	/* A way has made the call wait after a 100. */
	bool has_waited_long;
} deadline_t;

/* What a role knows of the ways that follow an attempt. */
typedef struct
{
	size_t count;
	long last_turn; /* the time to keep for the last of them */
	/* The default of the role's timer for progress. */
	int usual_progress;
} ways_t;

/* True if an attempt would leave the last of those ways too little time. */
bool deadline_is_tight(
		deadline_t *deadline, sip_msg_t *msg, patience_t patience, ways_t ways);

/* Gives an attempt its turn, by its `patience`. False if no time is left. */
bool deadline_give_turn(
		deadline_t *deadline, sip_msg_t *msg, attempt_t *attempt, ways_t ways);

/* Lengthens an attempt's turn, and the deadline with it, for a timer that the
 * operator has raised. It does nothing if `call_deadline` is set. */
void deadline_give_way(deadline_t *deadline, attempt_t *attempt, long length);

/* How long a helper may take. `usual` is the default of `wanted`. */
long deadline_for_lookup(
		deadline_t *deadline, sip_msg_t *msg, long wanted, long usual);

/* The caller has had ringing. Should that attempt fail, the time begins anew.
 */
void deadline_note_ringing(deadline_t *deadline);

/* Tells the next node when it must have answered for that attempt. */
void deadline_tell(sip_msg_t *request, attempt_t *attempt);

/* True if this node's raised timers may outlast the time that it was told. It
 * then says DEADLINE_IS_MOVED in a 100. */
bool deadline_needs_more_than_told(sip_msg_t *request);

/* Such a 100 gives the attempt all of its own timer for progress. */
void deadline_hear_trying(
		deadline_t *deadline, attempt_t *attempt, sip_msg_t *trying);

#endif
