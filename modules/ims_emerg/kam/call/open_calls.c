/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "open_calls.h"

#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/shared_map.h"
#include "../send/branch_tasks.h"

typedef enum
{
	RINGING,
	UP,
	OVER
} stage_t;

struct open_call
{
	holding_t *source;
	size_t *at_psap; /* the count of calls at its PSAP, or NULL */
	stage_t stage;
	bool has_transaction, is_invite, is_evicted, had_early_bye;
	transaction_id_t transaction;
	int branch;		 /* its latest; -1 before the first */
	flow_t address;	 /* where that branch went */
	uint64_t via;	 /* a hash that its retransmissions share */
	uint64_t target; /* the digest of the callee's Contact */
	long began;
};

/* The lock of `calls` guards all three. */
static shared_map_t *calls, *sources, *psaps;

#define BYTES_OF(value) ((span_t){(const char *)&(value), sizeof(value)})

static uint64_t key_of(span_t call_id, span_t caller_tag)
{
	return span_hash(caller_tag, span_hash(call_id, 0));
}

static uint64_t key_in(sip_msg_t *request, const char *caller)
{
	return key_of(message_call_id(request), message_tag(request, caller));
}

static uint64_t via_in(sip_msg_t *request)
{
	return span_hash(
			message_header(request, "Via"), (uint64_t)message_cseq(request));
}

static open_call_t *next_after(open_call_t *call)
{
	return call ? map_find_next(call) : NULL;
}

/* Visits the calls that have this key. The next one is found first, so that the
 * body may remove the current one. */
#define for_each_call(call, key)                                               \
	for(open_call_t *call = map_find(calls, BYTES_OF(key)),                    \
					*next_ = next_after(call);                                 \
			call; call = next_, next_ = next_after(call))

static void leave_psap(open_call_t *call)
{
	if(!call->at_psap)
		return;
	*call->at_psap -= 1;
	if(*call->at_psap == 0)
		map_remove(psaps, call->at_psap);
	call->at_psap = NULL;
}

/* The call stops counting as one. Its entry stays for as long as its
 * transaction takes memory. */
static void close_call(open_call_t *call)
{
	leave_psap(call);
	if(call->stage != OVER)
		call->source->calls--;
	call->stage = OVER;
	if(call->has_transaction)
		return;
	call->source->held--;
	if(!call->source->held)
		map_remove(sources, call->source);
	map_remove(calls, call);
}

/* Notes a BYE. True if that ended a call that was up. */
static bool end(uint64_t key)
{
	bool is_known = false;

	map_lock(calls);
	for_each_call(call, key) {
		call->had_early_bye = call->stage == RINGING;
		if(call->stage == UP) {
			is_known = true;
			close_call(call);
		}
	}
	map_unlock(calls);
	return is_known;
}

void open_calls_end(span_t call_id, span_t caller_tag)
{
	end(key_of(call_id, caller_tag));
}

/* Runs for every new transaction, so that it does not matter how the script
 * routes a BYE. */
static void on_request(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->req->REQ_METHOD != METHOD_BYE || !map_count(calls))
		return;
	if(!end(key_in(event->req, "From")))
		end(key_in(event->req, "To"));
}

bool open_calls_init(void)
{
	calls = map_new(sizeof(open_call_t));
	sources = map_new(sizeof(holding_t));
	psaps = map_new(sizeof(size_t));
	if(!calls || !sources || !psaps)
		return false;
	return tm_api.register_tmcb(
				   NULL, NULL, TMCB_REQUEST_IN, on_request, NULL, NULL)
		   > 0;
}

static void on_destroy(tm_cell_t *t, int type, struct tmcb_params *event)
{
	open_call_t *call = *event->param;

	map_lock(calls);
	call->has_transaction = false;
	if(call->stage != UP)
		close_call(call);
	map_unlock(calls);
}

/* Stores the entry, and counts it against its source. NULL with no memory. */
static open_call_t *insert(
		uint64_t key, subnet_t source, const open_call_t *entry)
{
	holding_t *holding = map_find_or_add(sources, BYTES_OF(source));
	open_call_t *call;

	if(!holding)
		return NULL;
	call = map_add(calls, BYTES_OF(key));
	if(!call) {
		if(!holding->held)
			map_remove(sources, holding);
		return NULL;
	}
	*call = *entry;
	call->source = holding;
	holding->held++;
	if(call->stage != OVER)
		holding->calls++;
	return call;
}

open_call_t *open_calls_add(tm_cell_t *t, subnet_t source, bool is_call)
{
	sip_msg_t *request = transaction_request(t);
	uint64_t key = is_call ? key_in(request, "From") : (uintptr_t)t;
	open_call_t entry = {.stage = is_call ? RINGING : OVER,
			.has_transaction = true,
			.is_invite = transaction_is_invite(t),
			.transaction = transaction_id(t),
			.branch = -1,
			.via = via_in(request),
			.began = clock_ms()};
	open_call_t *call;

	map_lock(calls);
	call = insert(key, source, &entry);
	if(call
			&& tm_api.register_tmcb(
					   NULL, t, TMCB_DESTROY, on_destroy, call, NULL)
					   <= 0) {
		call->has_transaction = false;
		close_call(call);
		call = NULL;
	}
	map_unlock(calls);
	return call;
}

void open_call_note_branch(open_call_t *call, int branch, const flow_t *address)
{
	if(!call)
		return;
	map_lock(calls);
	call->branch = branch;
	call->address = *address;
	map_unlock(calls);
}

void open_call_note_psap(open_call_t *call, span_t id)
{
	if(!call || !call->is_invite)
		return;
	map_lock(calls);
	leave_psap(call);
	if(call->stage != OVER)
		call->at_psap = map_find_or_add(psaps, id);
	if(call->at_psap)
		*call->at_psap += 1;
	map_unlock(calls);
}

size_t open_calls_at_psap(span_t id)
{
	const size_t *found;
	size_t count;

	map_lock(calls);
	found = map_find(psaps, id);
	count = found ? *found : 0;
	map_unlock(calls);
	return count;
}

void open_call_note_final(open_call_t *call, bool is_answered)
{
	if(!call)
		return;
	map_lock(calls);
	if(is_answered && call->is_invite && call->stage == RINGING)
		call->stage = UP;
	else
		close_call(call);
	map_unlock(calls);
}

bool open_call_had_early_bye(const open_call_t *call)
{
	return call && call->had_early_bye;
}

bool open_call_is_evicted(const open_call_t *call)
{
	return call && call->is_evicted;
}

holding_t open_calls_holding(subnet_t source)
{
	holding_t holding = {0, 0};
	const holding_t *found;

	map_lock(calls);
	found = map_find(sources, BYTES_OF(source));
	if(found)
		holding = *found;
	map_unlock(calls);
	return holding;
}

bool open_calls_have_request(sip_msg_t *request)
{
	uint64_t key = key_in(request, "From"), via = via_in(request);
	bool found = false;

	map_lock(calls);
	for_each_call(call, key) {
		if(call->has_transaction && call->via == via)
			found = true;
	}
	map_unlock(calls);
	return found;
}

bool open_calls_have(span_t call_id, span_t caller_tag)
{
	uint64_t key = key_of(call_id, caller_tag);
	bool found;

	map_lock(calls);
	found = map_find(calls, BYTES_OF(key)) != NULL;
	map_unlock(calls);
	return found;
}

bool open_calls_find_ringing(
		span_t call_id, span_t caller_tag, transaction_id_t *transaction)
{
	uint64_t key = key_of(call_id, caller_tag);
	bool found = false;

	map_lock(calls);
	for_each_call(call, key) {
		if(call->stage != RINGING || !call->is_invite)
			continue;
		*transaction = call->transaction;
		found = true;
	}
	map_unlock(calls);
	return found;
}

void open_call_note_target(open_call_t *call, uint64_t target)
{
	if(!call)
		return;
	map_lock(calls);
	call->target = target;
	map_unlock(calls);
}

void open_calls_set_target(span_t call_id, span_t caller_tag, uint64_t target)
{
	uint64_t key = key_of(call_id, caller_tag);

	map_lock(calls);
	for_each_call(call, key) {
		call->target = target;
	}
	map_unlock(calls);
}

uint64_t open_calls_target(span_t call_id, span_t caller_tag)
{
	uint64_t key = key_of(call_id, caller_tag), target = 0;

	map_lock(calls);
	for_each_call(call, key) {
		if(call->stage != OVER && call->target)
			target = call->target;
	}
	map_unlock(calls);
	return target;
}

/* True for an INVITE that has been sent on, and still waits for its answer. */
static bool is_waiting(const open_call_t *call)
{
	if(call->stage != RINGING || !call->is_invite)
		return false;
	return call->branch >= 0 && !call->is_evicted;
}

/* The step for an evicted call. It waits for a response, since a timeout before
 * any would make the hop look silent. */
static bool expire_once_it_responds(const branch_task_t *task, tm_cell_t *t)
{
	if(branch_status(t, task->branch) < 100)
		return branch_is_open(t, task->branch);
	return branch_task_expire(task, t);
}

/* The step for a call at a hop that has died. A branch with no response yet was
 * sent there as a last resort, and gets its usual time: an answer would show
 * that the hop lives. */
static bool expire_if_it_responded(const branch_task_t *task, tm_cell_t *t)
{
	if(branch_status(t, task->branch) < 100)
		return false;
	CALL_DBG(transaction_request(t),
			"its next hop has died, so branch %d is given up", task->branch);
	return branch_task_expire(task, t);
}

static void give_up(const open_call_t *call,
		bool (*step)(const branch_task_t *, tm_cell_t *))
{
	branch_task_start(&(branch_task_t){.step = step,
			.transaction = call->transaction,
			.branch = call->branch});
}

void open_calls_give_up_at(const flow_t *address)
{
	map_lock(calls);
	for_each_value(open_call_t, call, calls) {
		if(is_waiting(call) && flow_same_port(&call->address, address)
				&& call->address.proto == address->proto)
			give_up(call, expire_if_it_responded);
	}
	map_unlock(calls);
}

/* The newest call is ended, since the oldest is nearest to the head of the
 * PSAP's queue. */
bool open_calls_evict(bool (*may_evict)(size_t held))
{
	open_call_t *victim = NULL;
	bool evicts;

	map_lock(calls);
	for_each_value(open_call_t, call, calls) {
		if(!is_waiting(call))
			continue;
		if(!victim || call->source->held >= victim->source->held)
			victim = call;
	}
	evicts = victim && may_evict(victim->source->held);
	if(evicts) {
		victim->is_evicted = true;
		give_up(victim, expire_once_it_responds);
	}
	map_unlock(calls);
	return evicts;
}

void open_calls_expire(void)
{
	long oldest = clock_ms() - 1000L * params.call_lifetime;

	map_lock(calls);
	for_each_value(open_call_t, call, calls) {
		if(call->began > oldest)
			break;
		if(call->stage == UP)
			close_call(call);
	}
	map_unlock(calls);
}
