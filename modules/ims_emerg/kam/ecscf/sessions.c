/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sessions.h"

#include "modules/dialog/dlg_hash.h"
#include "modules/dialog/dlg_load.h"

#include "../call/call_location.h"
#include "../call/open_calls.h"
#include "../message/facts.h"
#include "../psap/audit.h"
#include "../psap/location_record.h"
#include "../psap/psap_choice.h"
#include "../runtime/params.h"
#include "../state/clock_steps.h"
#include "../state/token.h"
#include "call_state.h"
#include "dialog_states.h"
#include "lrf_publish.h"

static struct dlg_binds dialog_api;
static char record_buffer[MESSAGE_MAX];
static bool has_peer;

static void drop_record(span_t key)
{
	store_lock(key);
	store_remove(STORE_CALLS, key);
	store_unlock(key);
}

void sessions_end(span_t key)
{
	json_t *record = *params.lrf ? store_get(STORE_CALLS, key) : NULL;

	drop_record(key);
	lrf_publish(lrf_subject_in(record, key), "terminated", SPAN_NONE, NULL);
	json_decref(record);
}

/* A second try of the same call may have taken the record over while the first
 * was still failing. */
static bool owns_record(unsigned dialog, span_t key)
{
	json_t *record = store_get(STORE_CALLS, key);
	bool owns = record_number(record, "dialog") == dialog;

	json_decref(record);
	return owns;
}

static void on_dialog_end(
		dlg_cell_t *dialog, int type, struct dlg_cb_params *event)
{
	span_t call_id = span_trim(span_of_str(dialog->callid)),
		   tag = span_of_str(dialog->tag[DLG_CALLER_LEG]), key;
	char buffer[CALL_KEY_MAX];

	/* The dialog's timer has jumped with the clock, and the call goes on. */
	if(type == DLGCB_EXPIRED && clock_steps_are_recent())
		return;
	if(type == DLGCB_EXPIRED)
		open_calls_end(call_id, tag);
	if(type != DLGCB_FAILED && dialog_states_end(call_id, tag))
		return;
	key = call_key(call_id, tag, buffer);
	if(type != DLGCB_FAILED)
		sessions_end(key);
	else if(owns_record(dialog->h_id, key))
		drop_record(key);
}

static bool follow(dlg_cell_t *dialog)
{
	return dialog_api.register_dlgcb(dialog,
				   DLGCB_FAILED | DLGCB_TERMINATED | DLGCB_EXPIRED,
				   on_dialog_end, NULL, NULL)
		   == 0;
}

static void on_dialog_loaded(
		dlg_cell_t *dialog, int type, struct dlg_cb_params *event)
{
	follow(dialog);
}

bool sessions_init(void)
{
	has_peer = module_loaded("dmq");
	return !module_loaded("dialog")
		   || (load_dlg_api(&dialog_api) == 0
				   && dialog_api.register_dlgcb(
							  NULL, DLGCB_LOADED, on_dialog_loaded, NULL, NULL)
							  == 0);
}

/* It is kept whole, with its access-network-charging-info, unless the icid is
 * all there is. */
static span_t vector_of(sip_msg_t *request)
{
	span_t vector = message_header(request, "P-Charging-Vector");

	return field_head(vector).len < vector.len ? vector : SPAN_NONE;
}

static void write_charging(text_t *out, sip_msg_t *request)
{
	json_write_text(out, "charging_vector", vector_of(request));
	json_write_text(out, "charging_addresses",
			message_header(request, "P-Charging-Function-Addresses"));
}

static bool begin(call_t *call, sip_msg_t *request)
{
	dlg_cell_t *dialog =
			dialog_api.get_dlg && request->REQ_METHOD == METHOD_INVITE
					? dialog_api.get_dlg(request)
					: NULL;

	if(!dialog)
		return false;
	ecscf_state(call)->is_listed = follow(dialog);
	ecscf_state(call)->dialog = dialog->h_id;
	dialog_api.release_dlg(dialog);
	return ecscf_state(call)->is_listed;
}

/* Until the call is answered the table's own short expiry applies, in case this
 * node dies. */
static void store(const call_record_t *record, bool is_answered)
{
	char buffer[CALL_KEY_MAX];
	span_t key = call_key(record->call_id, record->caller_tag, buffer);
	text_t text = TEXT_ON(record_buffer);

	call_record_write(&text, record);
	if(!store_put_text(STORE_CALLS, key, &text))
		record_buffer[0] = '\0';
	else if(is_answered)
		store_extend(STORE_CALLS, key, params.call_lifetime);
}

span_t sessions_key(
		span_t call_id, span_t caller_tag, char buffer[CALL_KEY_MAX])
{
	if(call_id.len)
		dialog_states_give_records(call_id, store);
	return call_key(call_id, caller_tag, buffer);
}

void sessions_each(store_visit_f *visit, void *context)
{
	dialog_states_give_records(SPAN_NONE, store);
	store_each(STORE_CALLS, visit, context);
}

void sessions_note_attempt(call_t *call, sip_msg_t *request)
{
	ecscf_state_t *state = ecscf_state(call);
	call_record_t record;

	if(!state->is_listed && !begin(call, request))
		return;
	record = (call_record_t){.call_id = message_call_id(request),
			.caller_tag = message_tag(request, "From"),
			.service = span_of(call->emergency.urn.text),
			.caller = audit_caller(request),
			.psap = call->current->to.id,
			.row = span_of(call->row),
			.icid = span_of(call->icid),
			.charging_vector = vector_of(request),
			.charging_addresses =
					message_header(request, "P-Charging-Function-Addresses"),
			.lrf_ioi = span_of(state->lrf_ioi),
			.lrf_try = span_of(state->lrf_try),
			.location = location_record_of(
					call_location(request, NULL), facts_access(request)),
			.source = call->source,
			.started = state->audit.time.tv_sec,
			.dialog = state->dialog,
			.tell_lrf = state->lrfs_to_tell};
	state->recorded_attempt = call->current;
	if(!has_peer && !*params.db_url && !record.tell_lrf
			&& dialog_states_keep_record(request, &record))
		return;
	store(&record, false);
	if(!has_peer || !record_buffer[0])
		return;
	if(state->record)
		shm_free(state->record);
	state->record = shm_char_dup(record_buffer);
}

static void amend(span_t key, const char *name, span_t value)
{
	json_t *record;

	store_lock(key);
	if((record = store_get(STORE_CALLS, key))) {
		record_set_text(record, name, value);
		store_put(STORE_CALLS, key, record, 0);
	}
	store_unlock(key);
}

void sessions_note_answer(const call_t *call, sip_msg_t *request)
{
	const ecscf_state_t *state = ecscf_state(call);
	span_t key;
	/* One that was given up on has answered after all. */
	bool has_moved = call->current != state->recorded_attempt;
	char buffer[CALL_KEY_MAX];

	if(!state->is_listed
			|| (!has_moved && !state->term_ioi[0] && state->is_compact))
		return;
	key = sessions_key(
			message_call_id(request), message_tag(request, "From"), buffer);
	/* If the peer tried this call first and failed, its removal of the record
	 * may have come after we wrote ours. */
	if(state->record && !owns_record(state->dialog, key))
		store_restore(STORE_CALLS, key, span_of(state->record), 0);
	if(has_moved)
		amend(key, "psap", call->current->to.id);
	if(state->term_ioi[0])
		amend(key, "term_ioi", span_of(state->term_ioi));
	store_extend(STORE_CALLS, key, params.call_lifetime);
}

static void write_location(text_t *out, sip_msg_t *request)
{
	static const location_t nowhere;
	const location_t *location = facts_location(request, NULL);

	location_record_write(
			out, location_record_of(
						 location_is_usable(location) ? location : &nowhere,
						 facts_access(request)));
}

static void update(json_t *record, void (*write)(text_t *, sip_msg_t *),
		sip_msg_t *request)
{
	text_t members = TEXT_ON(record_buffer);

	json_write_open(&members, NULL, "{");
	write(&members, request);
	text_put(&members, "}");
	json_object_update_new(record, json_loadb(members.s, members.len, 0, NULL));
}

/* Takes a caller's request into the record. True if the caller has moved. */
static bool take_request(span_t key, json_t *record, sip_msg_t *request)
{
	bool has_location = location_is_usable(facts_location(request, NULL));
	json_t *before = json_copy(record);
	bool has_moved;

	if(has_location)
		location_record_clear(record);
	update(record, write_location, request);
	/* The record does not hold all of a location, such as its height. */
	has_moved = has_location || !json_equal(before, record);
	update(record, write_charging, request);
	if(!json_equal(before, record))
		store_put(STORE_CALLS, key, json_incref(record), 0);
	json_decref(before);
	return has_moved;
}

void sessions_note_request(span_t key, sip_msg_t *request, bool from_caller)
{
	json_t *record;
	bool has_moved;

	if(request->REQ_METHOD & (METHOD_ACK | METHOD_BYE))
		return;
	store_lock(key);
	record = from_caller ? store_get(STORE_CALLS, key) : NULL;
	has_moved = record && take_request(key, record, request);
	store_extend(STORE_CALLS, key, params.call_lifetime);
	store_unlock(key);
	if(has_moved)
		lrf_publish(lrf_subject_in(record, key), "moved", SPAN_NONE, request);
	json_decref(record);
}
