/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "watch.h"

#include <sys/param.h>

#include "../glue/branch.h"
#include "../glue/lingering.h"
#include "../glue/sent_request.h"
#include "../hops/endpoints.h"
#include "../runtime/clock.h"
#include "../runtime/memory.h"
#include "../runtime/params.h"
#include "monitor.h"

/* A call that rings is looked at less often than one that waits. */
#define WAITING_PAUSE TM_TICK_MS
#define RINGING_PAUSE 250
/* A hop is doubted when its response takes this much longer than two round
 * trips. */
#define RESPONSE_TIME 100
/* The pauses between copies of an INVITE: to a hop that answers probes but has
 * not responded, and to one that has sent only a 100. */
#define REPEAT_UNANSWERED 300
#define REPEAT_AFTER_100 1000
#define REPEAT_CANCEL 2000
/* RFC 3261's T1 and T2, which pace the copies of an 18x. */
#define T1 500
#define T2 4000
#define REPEAT_RINGING_FOR 16000
/* No script takes this long from one branch to the next. */
#define LONGEST_IDLE 2000

static void repeat_invite(call_t *call, tm_cell_t *t, long pause, long now)
{
	struct watched_branch *branch = &call->watch.branch;

	if(now - branch->repeated_at < pause)
		return;
	branch->repeated_at = now;
	if(!call->delivery->is_shortened)
		sent_request_repeat(t, branch->number);
}

static void doubt_hop(call_t *call, endpoint_event_t how)
{
	endpoint_note(&call->delivery->address, how);
	monitor_wake();
}

/* True if the hop has missed a burst of probes since the branch was sent. */
static bool probe_silent_hop(call_t *call, tm_cell_t *t, long now)
{
	struct watched_branch *branch = &call->watch.branch;
	endpoint_t hop = endpoint_at(&call->delivery->address);

	if(!hop.answers_probes || !hop.round_trip)
		return false;
	if(!branch->doubted_at) {
		if(now - branch->sent_at >= 2 * hop.round_trip + RESPONSE_TIME) {
			CALL_DBG(transaction_request(t), "its hop is slow, and is probed");
			branch->doubted_at = now;
			doubt_hop(call, ENDPOINT_KEEPS_CALL_WAITING);
		}
		return false;
	}
	if(hop.heard_at < branch->doubted_at)
		return hop.missed_burst_at >= branch->doubted_at;
	call->current->was_alive = true;
	repeat_invite(call, t, REPEAT_UNANSWERED, now);
	return false;
}

/* Each of these three gives why the branch must end now, or NULL. */
static const char *judge_silence(call_t *call, tm_cell_t *t, long now)
{
	const struct watched_branch *branch = &call->watch.branch;
	bool has_other_way = !call->current->is_last || call->delivery->next_hop[0];

	if(now >= call->current->turn_ends)
		return "its turn is over";
	if(now - branch->sent_at >= branch->silence)
		return "it has had no response";
	if(!probe_silent_hop(call, t, now) || !has_other_way)
		return NULL;
	call->delivery->has_missed_probes = true;
	return "its hop answers no probe either";
}

/* A copy of the INVITE makes the hop repeat its last response, which may be an
 * 18x that was lost (RFC 3261 17.2.1). */
static const char *judge_progress(call_t *call, tm_cell_t *t, long now)
{
	struct watched_branch *branch = &call->watch.branch;

	if(!branch->responded_at) {
		branch->responded_at = now;
		branch->repeated_at = now;
	}
	if(now >= call->current->turn_ends)
		return "its turn is over";
	if(now - branch->responded_at >= call->current->patience.progress)
		return "it has had no 18x";
	if(now - branch->repeated_at >= REPEAT_AFTER_100)
		doubt_hop(call, ENDPOINT_IS_IN_DOUBT);
	repeat_invite(call, t, REPEAT_AFTER_100, now);
	return NULL;
}

static const char *judge_ringing(const call_t *call, long now)
{
	if(now - call->current->rang_at >= call->current->patience.ring)
		return "it has rung for too long";
	if(call->watch.lifetime_ends && now >= call->watch.lifetime_ends)
		return "tm's max_inv_lifetime is over";
	return NULL;
}

static bool is_ringing(const attempt_t *attempt)
{
	return attempt->rang_at && attempt->patience.ring;
}

static const char *judge(call_t *call, tm_cell_t *t, long now)
{
	watch_t *watch = &call->watch;

	if(transaction_is_cancelled(t)) {
		if(!watch->cancelled_at)
			watch->cancelled_at = now;
		if(now - watch->cancelled_at < params.hop_timeout)
			return NULL;
		return "its CANCEL has brought no answer";
	}
	if(call->current->outcome != ATTEMPT_OPEN)
		return "its attempt has ended";
	if(is_ringing(call->current))
		return judge_ringing(call, now);
	if(branch_has_responded(t, watch->branch.number))
		return judge_progress(call, t, now);
	return judge_silence(call, t, now);
}

/* Nothing else sends an 18x again, and a phone that hears none gives up. */
static void repeat_ringing(watch_t *watch, tm_cell_t *t, long now)
{
	long age;

	if(transaction_status(t) <= 100 || transaction_is_cancelled(t))
		return;
	if(!watch->ringing_since)
		watch->ringing_since = now;
	age = now - watch->ringing_since;
	if(now < watch->repeat_ringing_at || age > REPEAT_RINGING_FOR)
		return;
	if(age)
		transaction_repeat_response(t);
	watch->repeat_ringing_at = now + MIN(age + T1, T2);
}

/* A caller that has had no 18x knows of its call only by the 2xx, and the
 * callee's next copy of that may be 4 s away. True until ours has gone. */
static bool repeat_lone_answer(call_t *call, tm_cell_t *t, long now)
{
	watch_t *watch = &call->watch;

	if(!call->role || !call->role->repeats_answer)
		return false;
	if(transaction_status(t) >= 300 || watch->has_repeated_answer)
		return false;
	if(watch->ringing_since || call->current->rang_at)
		return false;
	if(now - watch->answered_at < T1)
		return true;
	transaction_repeat_response(t);
	watch->has_repeated_answer = true;
	return false;
}

/* Two branches of one attempt may reach one callee, so the attempt that is
 * under way or has been answered is left alone. */
static unsigned abandoned_branches(const call_t *call, const tm_cell_t *t)
{
	unsigned unsettled = call->delivery->sent & ~call->delivery->settled;

	if(transaction_is_cancelled(t) || transaction_status(t) >= 300)
		return unsettled;
	return unsettled & ~call->current->branches;
}

/* tm gives a CANCEL up after seconds, and sends none to a hop whose responses
 * were all lost. That PSAP would ring on. True while any branch is left. */
static bool cancel_abandoned(call_t *call, tm_cell_t *t, long now)
{
	unsigned branches = abandoned_branches(call, t);
	watch_t *watch = &call->watch;

	if(!branches) {
		watch->cancel_at = 0;
		return false;
	}
	if(now < watch->cancel_at)
		return true;
	for(int branch = 0; branch < transaction_branch_count(t); branch++)
		if(watch->cancel_at && (branches & (1u << branch)))
			sent_request_cancel(t, branch);
	watch->cancel_at = now + REPEAT_CANCEL;
	return true;
}

/* For a script that has neither relayed nor answered, as when memory ran out.
 * False once the caller has been answered so. */
static bool wait_for_script(watch_t *watch, tm_cell_t *t, long now)
{
	if(!watch->idle_since)
		watch->idle_since = now;
	if(now - watch->idle_since < LONGEST_IDLE)
		return true;
	CALL_DBG(transaction_request(t), "nothing is left that would answer it");
	tm_api.t_reply_trans(t, transaction_request(t), 503, "Service Unavailable");
	transaction_leave();
	return false;
}

static long step(tm_cell_t *t, void *subject)
{
	call_t *call = subject;
	watch_t *watch = &call->watch;
	int branch = watch->branch.number, last = transaction_branch_count(t) - 1;
	long now = clock_ms();
	bool is_cancelling = cancel_abandoned(call, t, now);
	const char *cause;

	if(transaction_has_final_answer(t)) {
		if(!watch->answered_at)
			watch->answered_at = now;
		if(repeat_lone_answer(call, t, now))
			return RINGING_PAUSE;
		if(!is_cancelling || now - watch->answered_at > LONGEST_LINGERING)
			return 0;
		return memory_is_ample() ? RINGING_PAUSE : 0;
	}
	if(last < 0 || !branch_is_open(t, last))
		return wait_for_script(watch, t, now) ? WAITING_PAUSE : 0;
	watch->idle_since = 0;
	repeat_ringing(watch, t, now);
	/* The call is suspended for a lookup, which tm times. */
	if(branch != last || !(call->current->branches & (1u << branch)))
		return WAITING_PAUSE;
	cause = judge(call, t, now);
	if(!cause)
		return is_ringing(call->current) ? RINGING_PAUSE : WAITING_PAUSE;
	CALL_DBG(
			transaction_request(t), "branch %d is given up: %s", branch, cause);
	branch_expire(t, branch);
	return WAITING_PAUSE;
}

/* The script may have called t_set_fr() since the attempt began. */
static void adopt_timers(call_t *call, long silence, long progress)
{
	attempt_t *attempt = call->current;

	if(silence > attempt->patience.silence + TM_TICK_MS + 1)
		deadline_give_way(&call->deadline, attempt, silence);
	if(progress > attempt->patience.progress + TM_TICK_MS + 1)
		deadline_give_way(&call->deadline, attempt, silence + progress);
	if(progress)
		attempt->patience.progress = (int)progress;
}

void watch_branch(call_t *call, tm_cell_t *t)
{
	watch_t *watch = &call->watch;
	long now = clock_ms();
	tm_limits_t limits;

	if(!call->current->turn_ends)
		return;
	transaction_lock(t);
	limits = transaction_take_over_timers(t);
	if(limits.lifetime)
		watch->lifetime_ends = now + limits.lifetime;
	watch->branch =
			(struct watched_branch){.number = transaction_branch_count(t),
					.sent_at = now,
					.repeated_at = now,
					.silence = transaction_silence_timeout(t)};
	adopt_timers(call, watch->branch.silence, limits.progress);
	if(!watch->timer.t) {
		watch->timer =
				(transaction_timer_t){.t = t, .step = step, .subject = call};
		transaction_timer_start(&watch->timer, RESPONSE_TIME);
	}
	transaction_unlock(t);
}
