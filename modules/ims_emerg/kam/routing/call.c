/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call.h"

#include "core/pt.h"
#include "core/route.h"

#include "../base/clock.h"
#include "../state/token.h"
#include "detection.h"

/* RFC 3261 Timer H. */
#define ACK_TIMEOUT 32000

static str xavp_name = str_init("ims_emerg_call");

call_t *call_current(void)
{
	const sr_xavp_t *xavp = xavp_get(&xavp_name, NULL);

	return xavp && xavp->val.type == SR_XTYPE_DATA ? xavp->val.v.data->p : NULL;
}

static void free_hops(hop_t *hop, sr_xavp_sfree_f free_shared)
{
	for(hop_t *next; hop; hop = next) {
		next = hop->next;
		free_shared(hop);
	}
}

/* A role's state follows its link. */
struct role_link
{
	struct role_link *next;
	const role_t *role;
};

bool call_set_role(call_t *call, const role_t *role)
{
	struct role_link *link = call->roles;

	while(link && link->role != role)
		link = link->next;
	if(!link && (link = shm_mallocxz(sizeof(*link) + role->state_size))) {
		*link = (struct role_link){call->roles, role};
		call->roles = link;
	}
	if(!link) {
		LM_ERR("no shared memory for an emergency call\n");
		return false;
	}
	call->role = role;
	call->role_state = link + 1;
	return true;
}

static void free_call(void *data, sr_xavp_sfree_f free_shared)
{
	call_t *call = data;

	for(struct role_link *link = call->roles, *next; link; link = next) {
		next = link->next;
		call->role_state = link + 1;
		if(link->role->on_end)
			link->role->on_end(call, free_shared);
		free_shared(link);
	}
	if(call->fetched)
		free_shared(call->fetched);
	free_hops(call->hops, free_shared);
	free_hops(call->lookups, free_shared);
	free_shared(call);
}

static void note_outcome(hop_t *hop, hop_outcome_t outcome, int status)
{
	if(!hop || hop->outcome != HOP_OPEN)
		return;
	if(hop->delay < 0)
		hop->delay = clock_ms() - hop->started;
	hop->outcome = outcome;
	hop->status = outcome == HOP_OPEN ? 0 : status;
}

/* A PSAP that was given up on can still answer, and tm then relays its 200. */
static void note_response(call_t *call, const tm_cell_t *t, int status)
{
	int branch = tm_api.t_gett_branch();

	for(hop_t *hop = call->hops; status / 100 == 2 && hop; hop = hop->next) {
		if(hop->started && hop->branch == branch && hop->outcome == HOP_SILENT
				&& t->uas.status < 200) {
			hop->outcome = HOP_OPEN;
			call->current = hop;
		}
	}
	note_outcome(call->current, status < 200 ? HOP_OPEN : HOP_ANSWERED, status);
}

/* tm runs this once for each branch, on a private copy of the edits. That is
 * what lets each attempt start from the request as it came. */
static void on_branch(tm_cell_t *t, int type, struct tmcb_params *event)
{
	call_t *call = call_current();

	if(call && call->current && call->role && call->role->edit_branch)
		call->role->edit_branch(call, event->req);
}

static void on_relayed(tm_cell_t *t, int type, struct tmcb_params *event)
{
	call_t *call = call_current();

	if(!call || event->code <= 100 || !event->rpl || event->rpl == FAKED_REPLY)
		return;
	if(event->code < 200 && call->ring_timeout)
		t->fr_inv_timeout = MS_TO_TICKS((ticks_t)call->ring_timeout);
	note_response(call, t, event->code);
	if(call->role && call->role->on_response)
		call->role->on_response(call, t, event->rpl);
}

/* tm runs this after it has released its lock, and reads `code` only then. So
 * two workers, one with a 180 and one with a 200, can both be here with the
 * 200. */
static void on_sending(tm_cell_t *t, int type, struct tmcb_params *event)
{
	call_t *call = event->code >= 200 ? call_current() : NULL;

	if(!call)
		return;
	transaction_lock(t);
	if(!call->status) {
		call->status = event->code;
		/* The short timer that finds a dead hop would also cut off the
		 * retransmissions of a refusal. */
		if(call->status >= 300)
			t->fr_timeout = MS_TO_TICKS(ACK_TIMEOUT);
		if(call->role && call->role->on_final)
			call->role->on_final(call, t);
	}
	transaction_unlock(t);
}

static bool watch(sip_msg_t *msg, int type, transaction_cb callback)
{
	return tm_api.register_tmcb(msg, NULL, type, callback, NULL, NULL) > 0;
}

call_t *call_open(sip_msg_t *msg)
{
	return call_current() || detection_of(msg) ? call_open_any(msg) : NULL;
}

call_t *call_open_any(sip_msg_t *msg)
{
	call_t *call = call_current();
	sr_xval_t value = {.type = SR_XTYPE_DATA};

	if(call)
		return call;
	call = shm_mallocxz(sizeof(*call));
	value.v.data = shm_malloc(sizeof(sr_data_t));
	if(call && value.v.data) {
		*value.v.data = (sr_data_t){call, free_call};
		if(detection_of(msg))
			call->emergency = *detection_of(msg);
		if(watch(msg, TMCB_REQUEST_FWDED, on_branch)
				&& watch(msg, TMCB_RESPONSE_FWDED, on_relayed)
				&& watch(msg, TMCB_RESPONSE_READY, on_sending)
				&& xavp_add_value(&xavp_name, &value, NULL))
			return call;
	}
	LM_ERR("no shared memory for an emergency call\n");
	if(call)
		shm_free(call);
	if(value.v.data)
		shm_free(value.v.data);
	return NULL;
}

static hop_t *insert_hop(hop_t **list, hop_t *after, const target_text_t *to)
{
	enum
	{
		TEXTS = sizeof(*to) / sizeof(span_t)
	};
	hop_t **link = after ? &after->next : list, *hop;
	size_t size = sizeof(*hop);
	span_t texts[TEXTS];
	char *next;

	memcpy(texts, to, sizeof(texts));
	for(size_t i = 0; i < TEXTS; i++)
		size += texts[i].len + 1;
	if(!(hop = shm_malloc(size))) {
		LM_ERR("no shared memory for a next hop\n");
		return NULL;
	}
	next = (char *)(hop + 1);
	for(size_t i = 0; i < TEXTS; i++) {
		span_copy(texts[i], next, texts[i].len + 1);
		texts[i].s = next;
		next += texts[i].len + 1;
	}
	while(!after && *link)
		link = &(*link)->next;
	*hop = (hop_t){.next = *link, .delay = -1};
	memcpy(&hop->to, texts, sizeof(texts));
	*link = hop;
	return hop;
}

hop_t *call_add_hop(call_t *call, hop_t *after, const target_text_t *to)
{
	return insert_hop(&call->hops, after, to);
}

bool call_begin_lookup(
		call_t *call, sip_msg_t *msg, const char *name, span_t uri, int timeout)
{
	hop_t *hop = insert_hop(&call->lookups, NULL,
			&(target_text_t){.id = span_of(name), .uri = uri});

	if(!hop)
		return false;
	hop->is_lookup = true;
	call_start_hop(call, msg, hop, timeout, timeout, 0);
	return true;
}

void call_end_lookup(call_t *call, bool succeeded)
{
	note_outcome(call->current, succeeded ? HOP_ANSWERED : HOP_FAILED,
			succeeded ? 200 : 0);
}

bool call_has_hop(const call_t *call, span_t uri)
{
	for(const hop_t *hop = call->hops; hop; hop = hop->next)
		if(span_equals(hop->to.uri, uri))
			return true;
	return false;
}

void call_start_hop(call_t *call, sip_msg_t *msg, hop_t *hop, int silence,
		int progress, int ring)
{
	call->current = hop;
	call->ring_timeout = ring;
	hop->started = clock_ms();
	hop->branch =
			transaction_current() ? transaction_current()->nr_of_outgoings : 0;
	tm_api.set_fr(msg, (unsigned)progress, (unsigned)silence);
}

sip_msg_t *call_end_hop(call_t *call, int *status)
{
	const tm_cell_t *t = transaction_current();
	hop_t *hop = call->current;
	const struct ua_client *branch;

	*status = 0;
	if(!hop)
		return NULL;
	branch = t && hop->branch < t->nr_of_outgoings
					 ? &t->uac[t->nr_of_outgoings - 1]
					 : NULL;
	/* A branch that tm could not send has its 408 at once, without a timeout.
	 */
	if(branch && branch->reply && branch->reply != FAKED_REPLY)
		note_outcome(hop, HOP_ANSWERED, branch->last_received);
	else if(branch && (branch->request.flags & F_RB_TIMEOUT))
		note_outcome(hop, HOP_SILENT, 408);
	else if(!t || !(t->flags & T_CANCELED))
		note_outcome(hop, HOP_UNREACHABLE, 0);
	*status = hop->status;
	return hop->outcome == HOP_ANSWERED && branch
						   && branch->reply != FAKED_REPLY
				   ? branch->reply
				   : NULL;
}

void call_make_icid(call_t *call)
{
	static unsigned serial;
	text_t text = TEXT_ON(call->icid);

	text_printf(&text, "%016llx-%x-%x", (unsigned long long)token_boot_id(),
			(unsigned)process_no, ++serial);
}
