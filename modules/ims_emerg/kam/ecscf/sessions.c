/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sessions.h"

#include "modules/dialog/dlg_hash.h"
#include "modules/dialog/dlg_load.h"

#include "../facts.h"
#include "../params.h"
#include "../psap_choice.h"
#include "../token.h"
#include "audit.h"
#include "lrf_client.h"
#include "whereabouts.h"

static struct dlg_binds dialog_api;

span_t sessions_key(
		span_t call_id, span_t caller_tag, char buffer[SESSION_KEY_MAX])
{
	text_t key = text_on(buffer, SESSION_KEY_MAX);

	token_write_digest(&key, call_id, caller_tag);
	return text_span(&key);
}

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
	if(record_number(record, "tell_lrf"))
		lrf_client_notify(key, "terminated", SPAN_NONE, NULL);
	json_decref(record);
}

/* A second try of the same call may have taken the record over while the first
 * was still failing. */
static bool owns_record(const dlg_cell_t *dialog, span_t key)
{
	json_t *record = store_get(STORE_CALLS, key);
	bool owns = record_number(record, "dialog") == dialog->h_id;

	json_decref(record);
	return owns;
}

static void on_dialog_end(
		dlg_cell_t *dialog, int type, struct dlg_cb_params *event)
{
	char buffer[SESSION_KEY_MAX];
	span_t key = sessions_key(span_trim(span_of_str(dialog->callid)),
			span_of_str(dialog->tag[DLG_CALLER_LEG]), buffer);

	if(type != DLGCB_FAILED)
		sessions_end(key);
	else if(owns_record(dialog, key))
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
	return !module_loaded("dialog")
		   || (load_dlg_api(&dialog_api) == 0
				   && dialog_api.register_dlgcb(
							  NULL, DLGCB_LOADED, on_dialog_loaded, NULL, NULL)
							  == 0);
}

/* The vector is kept whole, with its access-network-charging-info, unless the
 * icid is all there is. */
static bool note_charging(json_t *record, sip_msg_t *request)
{
	span_t vector = message_header(request, "P-Charging-Vector"),
		   addresses = message_header(request, "P-Charging-Function-Addresses");
	bool has_more = field_head(vector).len < vector.len;

	if(has_more)
		record_set_text(record, "charging_vector", vector);
	record_set_text(record, "charging_addresses", addresses);
	return has_more || addresses.len;
}

static bool begin(call_t *call, sip_msg_t *request)
{
	dlg_cell_t *dialog =
			dialog_api.get_dlg && request->REQ_METHOD == METHOD_INVITE
					? dialog_api.get_dlg(request)
					: NULL;

	if(!dialog)
		return false;
	if(follow(dialog))
		sessions_key(message_call_id(request), message_tag(request, "From"),
				call->session);
	call->dialog = dialog->h_id;
	dialog_api.release_dlg(dialog);
	return call->session[0];
}

/* Until the call is answered the table's own short expiry applies, in case this
 * node dies. */
void sessions_note_attempt(call_t *call, sip_msg_t *request)
{
	json_t *record;

	if(!call->session[0] && !begin(call, request))
		return;
	record = json_object();
	record_set_text(record, "call_id", span_of(call->call_id));
	record_set_text(record, "service", span_of(call->emergency.urn.text));
	record_set_text(record, "caller", audit_caller(request));
	record_set_text(record, "psap", call->current->to.id);
	record_set_text(record, "source", span_of(source_names[call->source]));
	record_set_text(record, "row", span_of(call->row));
	whereabouts_set_location(record, choice_location(request, NULL));
	whereabouts_set_access(record, facts_access(request));
	record_set_text(record, "icid", span_of(call->icid));
	note_charging(record, request);
	json_object_set_new_nocheck(
			record, "started", json_integer(call->time.tv_sec));
	json_object_set_new_nocheck(record, "dialog", json_integer(call->dialog));
	if(call->lrf_key[0])
		json_object_set_new_nocheck(record, "tell_lrf", json_integer(1));
	store_put(STORE_CALLS, span_of(call->session), record, 0);
}

void sessions_note_answer(const call_t *call)
{
	if(call->session[0])
		store_extend(STORE_CALLS, span_of(call->session), params.call_lifetime);
}

void sessions_note_request(span_t key, sip_msg_t *request, bool from_caller)
{
	json_t *record, *before;
	bool tell_lrf = false;

	if(request->REQ_METHOD & (METHOD_ACK | METHOD_BYE))
		return;
	store_lock(key);
	if(from_caller && (record = store_get(STORE_CALLS, key))) {
		before = json_copy(record);
		whereabouts_set_location(record, facts_location(request, NULL));
		whereabouts_set_access(record, facts_access(request));
		tell_lrf = record_number(record, "tell_lrf")
				   && !json_equal(before, record);
		note_charging(record, request);
		if(!json_equal(before, record))
			store_put(STORE_CALLS, key, json_incref(record), 0);
		json_decref(before);
		json_decref(record);
	}
	store_extend(STORE_CALLS, key, params.call_lifetime);
	store_unlock(key);
	if(tell_lrf)
		lrf_client_notify(key, "moved", SPAN_NONE, request);
}
