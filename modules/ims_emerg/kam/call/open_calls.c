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
	size_t *at_psap; /* the count that it is in, or NULL */
	stage_t stage;
	bool has_transaction, is_invite, is_evicted, had_early_bye;
	unsigned index, label;
	int branch; /* -1 before the first */
	flow_t address;
	uint64_t via, target;
	long began;
};

/* The lock of the first serves for all. */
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

#define for_each_call(call, key)                                               \
	for(open_call_t *call = map_find(calls, BYTES_OF(key)), *next_;            \
			call && (next_ = map_find_next(call), true); call = next_)

static void leave_psap(open_call_t *call)
{
	if(call->at_psap && !--*call->at_psap)
		map_remove(psaps, call->at_psap);
	call->at_psap = NULL;
}

static void close_call(open_call_t *call)
{
	leave_psap(call);
	call->source->calls -= call->stage != OVER;
	call->stage = OVER;
	if(call->has_transaction)
		return;
	if(!--call->source->held)
		map_remove(sources, call->source);
	map_remove(calls, call);
}

static bool end(uint64_t key)
{
	bool is_known = false;

	map_lock(calls);
	for_each_call(call, key) {
		call->had_early_bye = call->stage == RINGING;
		is_known = is_known || call->stage == UP;
		if(call->stage == UP)
			close_call(call);
	}
	map_unlock(calls);
	return is_known;
}

void open_calls_end(span_t call_id, span_t caller_tag)
{
	end(key_of(call_id, caller_tag));
}

/* For every transaction, so that it does not matter how the script routes a
 * BYE. */
static void on_request(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(event->req->REQ_METHOD != METHOD_BYE || !map_count(calls))
		return;
	if(!end(key_in(event->req, "From")))
		end(key_in(event->req, "To"));
}

bool open_calls_init(void)
{
	return (calls = map_new(sizeof(open_call_t)))
		   && (sources = map_new(sizeof(holding_t)))
		   && (psaps = map_new(sizeof(size_t)))
		   && tm_api.register_tmcb(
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

open_call_t *open_calls_add(tm_cell_t *t, subnet_t source, bool is_call)
{
	uint64_t key = is_call ? key_in(t->uas.request, "From") : (uintptr_t)t;
	open_call_t fresh = {.stage = is_call ? RINGING : OVER,
						.has_transaction = true,
						.is_invite = is_invite(t),
						.index = t->hash_index,
						.label = t->label,
						.branch = -1,
						.via = via_in(t->uas.request),
						.began = clock_ms()},
				*call;

	map_lock(calls);
	if(!(fresh.source = map_find(sources, BYTES_OF(source))))
		fresh.source = map_add(sources, BYTES_OF(source));
	if((call = fresh.source ? map_add(calls, BYTES_OF(key)) : NULL)) {
		*call = fresh;
		call->source->held++;
		call->source->calls += is_call;
	} else if(fresh.source && !fresh.source->held) {
		map_remove(sources, fresh.source);
	}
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
	if(call->stage != OVER
			&& ((call->at_psap = map_find(psaps, id))
					|| (call->at_psap = map_add(psaps, id))))
		++*call->at_psap;
	map_unlock(calls);
}

size_t open_calls_at_psap(span_t id)
{
	const size_t *found;
	size_t count;

	map_lock(calls);
	count = (found = map_find(psaps, id)) ? *found : 0;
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
	if((found = map_find(sources, BYTES_OF(source))))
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
		found = found || (call->has_transaction && call->via == via);
	}
	map_unlock(calls);
	return found;
}

bool open_calls_find_ringing(
		span_t call_id, span_t caller_tag, unsigned *index, unsigned *label)
{
	uint64_t key = key_of(call_id, caller_tag);
	bool found = false;

	map_lock(calls);
	for_each_call(call, key) {
		if(call->stage != RINGING || !call->is_invite)
			continue;
		*index = call->index;
		*label = call->label;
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

static bool is_waiting(const open_call_t *call)
{
	return call->stage == RINGING && call->is_invite && call->branch >= 0
		   && !call->is_evicted;
}

/* For an evicted call. Cutting the timer short before any response would make
 * the hop look silent. */
static bool expire_once_it_responds(const branch_task_t *task, tm_cell_t *t)
{
	return t->uac[task->branch].last_received >= 100
				   ? branch_task_expire(task, t)
				   : transaction_branch_is_open(t, task->branch);
}

/* At a dead hop. With no response yet it is a last resort, which gets its usual
 * time, and its answer would show that the hop lives. */
static bool expire_if_it_responded(const branch_task_t *task, tm_cell_t *t)
{
	return t->uac[task->branch].last_received >= 100
		   && branch_task_expire(task, t);
}

static void give_up(const open_call_t *call,
		bool (*step)(const branch_task_t *, tm_cell_t *))
{
	branch_task_start(&(branch_task_t){.step = step,
			.index = call->index,
			.label = call->label,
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

/* The newest, for the oldest is nearest to the head of the PSAP's queue. */
bool open_calls_evict(bool (*may_evict)(size_t held))
{
	open_call_t *victim = NULL;
	bool evicts;

	map_lock(calls);
	for_each_value(open_call_t, call, calls) {
		if(is_waiting(call)
				&& (!victim || call->source->held >= victim->source->held))
			victim = call;
	}
	if((evicts = victim && may_evict(victim->source->held))) {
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
