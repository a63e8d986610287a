/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call.h"

#include "core/pt.h"

#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../state/route_set.h"
#include "../state/signing.h"
#include "admission.h"

/* Enough for a role and three attempts. */
#define ARENA_SIZE 2048

/* All that a usual call needs, in one allocation. The XAVP frees it by `data`,
 * which must be first. */
typedef struct
{
	sr_data_t data;
	call_t call;
	delivery_t delivery;
	char arena[ARENA_SIZE];
} block_t;

/* Heads the state of one role. */
struct role_link
{
	struct role_link *next;
	const role_t *role;
};

static str xavp_name = str_init("ims_emerg_call");

static void free_call(void *data, sr_xavp_sfree_f free_shared)
{
	call_t *call = data;

	for(struct role_link *link = call->roles; link; link = link->next) {
		call->role_state = link + 1;
		if(link->role->on_end)
			link->role->on_end(call, free_shared);
	}
	arena_free(&call->arena, free_shared);
}

call_t *call_new(void)
{
	block_t *block = shm_malloc(sizeof(*block));
	delivery_t *earlier = delivery_current();
	sr_xval_t value = {.type = SR_XTYPE_DATA};

	if(!block)
		return NULL;
	block->data = (sr_data_t){&block->call, free_call};
	block->call =
			(call_t){.arena = {block->arena, block->arena + ARENA_SIZE, NULL},
					.began = clock_ms(),
					.ring_delay = -1,
					.delivery = earlier ? earlier : &block->delivery,
					.holds_delivery = !earlier};
	delivery_clear(&block->delivery);
	value.v.data = &block->data;
	if(!xavp_add_value(&xavp_name, &value, NULL)) {
		shm_free(block);
		return NULL;
	}
	return &block->call;
}

static call_t *call_in(const sr_xavp_t *xavp)
{
	return xavp && xavp->val.type == SR_XTYPE_DATA ? xavp->val.v.data->p : NULL;
}

call_t *call_current(void)
{
	return call_in(xavp_get(&xavp_name, NULL));
}

call_t *call_of(const tm_cell_t *t)
{
	return call_in(transaction_xavp(t, &xavp_name));
}

static struct role_link *find_or_add_role(call_t *call, const role_t *role)
{
	struct role_link *link;

	for(link = call->roles; link; link = link->next)
		if(link->role == role)
			return link;
	link = arena_take(&call->arena, sizeof(*link) + role->state_size);
	if(!link)
		return NULL;
	*link = (struct role_link){call->roles, role};
	memset(link + 1, 0, role->state_size);
	call->roles = link;
	return link;
}

bool call_set_role(call_t *call, const role_t *role)
{
	struct role_link *link = find_or_add_role(call, role);

	if(!link) {
		LOG_LIMITED(LOG_NO_MEMORY, LM_ERR,
				"no shared memory for an emergency call\n");
		return false;
	}
	call->role = role;
	call->role_state = link + 1;
	return true;
}

void call_edit_refusal(
		const call_t *call, sip_msg_t *request, sip_msg_t *response)
{
	for(const struct role_link *link = call->roles; link; link = link->next)
		if(link->role->edit_refusal)
			link->role->edit_refusal(request, response);
}

void call_note_transaction(call_t *call, tm_cell_t *t, sip_msg_t *request)
{
	bool leaves_dialog = call->role && call->role->leaves_dialog;

	call->transaction = t;
	if(t && !call->entry && call_is_emergency(call))
		call->entry =
				open_calls_add(t, admission_source(request), !leaves_dialog);
}

attempt_t *call_add_attempt(
		call_t *call, attempt_t *after, const target_text_t *to)
{
	return attempt_insert(&call->arena, &call->attempts, after, to);
}

bool call_has_attempt(const call_t *call, span_t uri)
{
	for(const attempt_t *attempt = call->attempts; attempt;
			attempt = attempt->next)
		if(span_equals(attempt->to.uri, uri))
			return true;
	return false;
}

attempt_t *call_attempt_of_branch(const call_t *call, int branch)
{
	for(attempt_t *attempt = call->attempts; attempt; attempt = attempt->next)
		if(attempt->branches & (1u << branch))
			return attempt;
	return NULL;
}

bool call_has_deadline(const call_t *call, const sip_msg_t *msg)
{
	return call_is_emergency(call) && msg->REQ_METHOD == METHOD_INVITE;
}

static void make_current(call_t *call, sip_msg_t *msg, attempt_t *attempt)
{
	patience_t patience = attempt->patience;

	call->current = attempt;
	attempt->started = clock_ms();
	CALL_DBG(msg,
			"%s %s, with %d ms for a response, %d ms for progress and a turn "
			"of %ld ms",
			attempt->is_lookup ? "asking" : "trying",
			PRINTABLE(attempt_name(attempt)), patience.silence,
			patience.progress,
			attempt->turn_ends ? attempt->turn_ends - attempt->started : 0);
	tm_api.set_fr(msg, (unsigned)patience.progress, (unsigned)patience.silence);
}

bool call_start_attempt(call_t *call, sip_msg_t *msg, attempt_t *attempt,
		patience_t patience, ways_t ways)
{
	attempt->patience = patience;
	if(call_has_deadline(call, msg)
			&& !deadline_give_turn(&call->deadline, msg, attempt, ways)) {
		CALL_DBG(msg, "no time is left for %s",
				PRINTABLE(attempt_name(attempt)));
		return false;
	}
	make_current(call, msg, attempt);
	return true;
}

int call_time_for_lookup(call_t *call, sip_msg_t *msg, int wanted, int usual)
{
	if(!call_has_deadline(call, msg))
		return wanted;
	return (int)deadline_for_lookup(&call->deadline, msg, wanted, usual);
}

bool call_begin_lookup(
		call_t *call, sip_msg_t *msg, const char *name, span_t uri, int timeout)
{
	target_text_t to = {.id = span_of(name), .uri = uri};
	attempt_t *lookup = attempt_insert(&call->arena, &call->lookups, NULL, &to);

	if(!lookup)
		return false;
	lookup->is_lookup = true;
	lookup->patience = (patience_t){.silence = timeout, .progress = timeout};
	if(call_has_deadline(call, msg))
		lookup->turn_ends = clock_ms() + timeout;
	route_set_hold_parameters(msg);
	call_note_transaction(call, transaction_current(), msg);
	make_current(call, msg, lookup);
	return true;
}

void call_end_lookup(call_t *call, bool succeeded)
{
	if(succeeded)
		attempt_note_outcome(call->current, ATTEMPT_ANSWERED, 200);
	else
		attempt_note_outcome(call->current, ATTEMPT_FAILED, 0);
}

void call_make_icid(call_t *call)
{
	static unsigned serial;
	text_t text = TEXT_ON(call->icid);

	text_add_digits(&text, signing_boot_id(), 16, 16);
	text_put(&text, "-");
	text_add_digits(&text, (uint64_t)process_no, 16, 1);
	text_put(&text, "-");
	text_add_digits(&text, ++serial, 16, 1);
}
