/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dialog_states.h"

#include "../runtime/apis.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/shared_map.h"

/* A longer tag is reported as not known. */
#define TAG_MAX 96

/* Its key is the Call-ID. */
typedef struct
{
	uint64_t caller; /* the hash of its tag */
	unsigned serial;
	dialog_stage_t stage;
	long cseq, began;
	call_record_t *record;
	bool has_given_record;
	char caller_tag[TAG_MAX], callee_tag[TAG_MAX];
} entry_t;

static shared_map_t *entries;
static unsigned *serials;
static void (*report_change)(const dialog_state_t *), (*send_changes)(void);

void dialog_states_lock(void)
{
	map_lock(entries);
}

void dialog_states_unlock(void)
{
	map_unlock(entries);
}

static void finish(void)
{
	map_unlock(entries);
	send_changes();
}

static dialog_state_t state_of(const entry_t *entry, int code, char id[16])
{
	text_t text = text_on(id, 16);

	text_add_hex(&text, (const uint8_t *)&entry->serial, sizeof(entry->serial));
	return (dialog_state_t){text_span(&text), map_key(entry),
			span_of(entry->caller_tag), span_of(entry->callee_tag),
			entry->stage, code};
}

static void drop_record(entry_t *entry)
{
	if(entry->record)
		shm_free(entry->record);
	entry->record = NULL;
}

static void move_to(entry_t *entry, dialog_stage_t stage, int code)
{
	dialog_state_t state;
	char id[16];

	entry->stage = stage;
	state = state_of(entry, code, id);
	report_change(&state);
	if(stage != DIALOG_TERMINATED)
		return;
	drop_record(entry);
	map_remove(entries, entry);
}

static entry_t *add(span_t call_id, span_t caller_tag, long cseq)
{
	entry_t *entry = map_add(entries, call_id);

	if(entry) {
		*entry = (entry_t){.caller = span_hash(caller_tag, 0),
				.serial = ++*serials,
				.cseq = cseq,
				.began = clock_ms()};
		span_copy(caller_tag, entry->caller_tag, TAG_MAX);
	}
	return entry;
}

/* By its INVITE's CSeq while it rings, and with 0 once it is answered. */
static entry_t *find(span_t call_id, span_t caller_tag, long cseq)
{
	entry_t *entry = map_find(entries, call_id);

	while(entry
			&& (entry->caller != span_hash(caller_tag, 0)
					|| (entry->stage == DIALOG_CONFIRMED ? 0 : entry->cseq)
							   != cseq))
		entry = map_find_next(entry);
	return entry;
}

static entry_t *find_ringing(sip_msg_t *msg)
{
	return find(message_call_id(msg), message_tag(msg, "From"),
			message_cseq(msg) + 1);
}

bool dialog_states_begin(sip_msg_t *invite)
{
	entry_t *entry;

	map_lock(entries);
	if((entry = add(message_call_id(invite), message_tag(invite, "From"),
				message_cseq(invite) + 1)))
		move_to(entry, DIALOG_TRYING, 0);
	finish();
	return entry;
}

bool dialog_states_note_response(sip_msg_t *response)
{
	dialog_stage_t stage =
			response->REPLY_STATUS < 200 ? DIALOG_EARLY : DIALOG_CONFIRMED;
	span_t tag = message_tag(response, "To");
	entry_t *entry;
	bool has_record;

	map_lock(entries);
	entry = find_ringing(response);
	if(entry
			&& (entry->stage != stage
					|| (tag.len < TAG_MAX
							&& !span_equals(
									tag, span_of(entry->callee_tag))))) {
		span_copy(tag, entry->callee_tag, TAG_MAX);
		move_to(entry, stage, 0);
	}
	has_record = entry && entry->record;
	finish();
	return has_record;
}

void dialog_states_note_failure(sip_msg_t *invite, int status)
{
	entry_t *entry;

	map_lock(entries);
	if((entry = find_ringing(invite)))
		move_to(entry, DIALOG_TERMINATED, status);
	finish();
}

bool dialog_states_end(span_t call_id, span_t caller_tag)
{
	entry_t *entry;
	bool had_record;

	map_lock(entries);
	entry = find(call_id, caller_tag, 0);
	had_record = entry && entry->record;
	if(entry)
		move_to(entry, DIALOG_TERMINATED, 0);
	finish();
	return had_record;
}

bool dialog_states_keep_record(sip_msg_t *invite, const call_record_t *record)
{
	entry_t *entry;
	bool is_kept;

	map_lock(entries);
	if((entry = find_ringing(invite))) {
		/* A second try of a call takes the record over. */
		for(entry_t *other = entry; other; other = map_find_next(other))
			if(other->caller == entry->caller)
				drop_record(other);
		entry->record =
				entry->has_given_record ? NULL : call_record_copy(record);
	}
	is_kept = entry && entry->record;
	map_unlock(entries);
	return is_kept;
}

#define for_each_entry(entry, call_id)                                         \
	for(entry_t *entry = (call_id).len ? map_find(entries, call_id)            \
									   : map_oldest(entries);                  \
			entry;                                                             \
			entry = (call_id).len ? map_find_next(entry) : map_newer(entry))

void dialog_states_give_records(span_t call_id, record_take_f *take)
{
	map_lock(entries);
	for_each_entry(entry, call_id) {
		if(!entry->record)
			continue;
		take(entry->record, entry->stage == DIALOG_CONFIRMED);
		entry->has_given_record = true;
		drop_record(entry);
	}
	map_unlock(entries);
}

/* For every transaction, so that it does not matter how the script routes a
 * BYE. */
static void on_request(tm_cell_t *t, int type, struct tmcb_params *event)
{
	bool is_known;

	if(event->req->REQ_METHOD != METHOD_BYE || !map_count(entries))
		return;
	map_lock(entries);
	is_known = map_find(entries, message_call_id(event->req));
	map_unlock(entries);
	if(!is_known)
		return;
	dialog_states_end(
			message_call_id(event->req), message_tag(event->req, "From"));
	dialog_states_end(
			message_call_id(event->req), message_tag(event->req, "To"));
}

void dialog_states_expire(void)
{
	long oldest = clock_ms() - 1000L * params.call_lifetime;

	map_lock(entries);
	for_each_value(entry_t, entry, entries) {
		if(entry->began > oldest)
			break;
		move_to(entry, DIALOG_TERMINATED, 0);
	}
	finish();
}

void dialog_states_each(span_t call_id, dialog_visit_f *visit, void *context)
{
	for_each_entry(entry, call_id) {
		char id[16];
		dialog_state_t state = state_of(entry, 0, id);

		visit(&state, context);
	}
}

void dialog_states_adopt(span_t call_id, span_t caller_tag)
{
	entry_t *entry =
			map_find(entries, call_id) ? NULL : add(call_id, caller_tag, 0);

	if(entry)
		entry->stage = DIALOG_CONFIRMED;
}

bool dialog_states_init(
		void (*on_change)(const dialog_state_t *), void (*after_change)(void))
{
	report_change = on_change;
	send_changes = after_change;
	return (entries = map_new(sizeof(entry_t)))
		   && (serials = shm_mallocxz(sizeof(*serials)))
		   && tm_api.register_tmcb(
					  NULL, NULL, TMCB_REQUEST_IN, on_request, NULL, NULL)
					  > 0;
}
