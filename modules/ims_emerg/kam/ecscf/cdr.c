/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cdr.h"

#include "modules/dialog/dlg_load.h"
#include "modules/dialog/dlg_hash.h"

#include "../../sip/charging.h"
#include "../call/call_events.h"
#include "../glue/transaction.h"
#include "../message/message.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "call_state.h"
#include "route.h"

static struct dlg_binds dialog_api;

/* acc parts its values by ";", and quotes none. */
static void set(dlg_cell_t *dialog, const char *name, span_t value)
{
	char clean[256], buffer[3 * sizeof(clean)];
	text_t text = TEXT_ON(buffer);
	str key = str_of_span(span_of(name));

	for(const char *c = text_printable(
				value.len ? value : SPAN("-"), clean, sizeof(clean));
			*c; c++)
		text_printf(&text, char_in(*c, ";=%") ? "%%%02X" : "%c", *c);
	dialog_api.set_dlg_var(dialog, &key, &(str){buffer, (int)text.len});
}

static void set_time(dlg_cell_t *dialog, const char *name, long unix_ms)
{
	char buffer[32];
	text_t text = TEXT_ON(buffer);

	text_printf(&text, "%ld.%03ld", unix_ms / 1000, unix_ms % 1000);
	set(dialog, name, text_span(&text));
}

static long invited_at(const call_t *call)
{
	struct timespec time = ecscf_state(call)->audit.time;

	return time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

static const char *who_refused(const call_t *call, const tm_cell_t *t)
{
	const attempt_t *attempt = call->current;
	int status = transaction_status(t);

	if(call_caller_has_left(call, t, status))
		return "caller";
	/* With no PSAP left the 503 is our own. */
	if(attempt && !attempt->is_lookup && attempt->outcome == ATTEMPT_ANSWERED
			&& attempt->status == status && status != 503)
		return "psap";
	return status == 487 ? "operator" : "network";
}

static void on_final(dlg_cell_t *dialog, int type, struct dlg_cb_params *event)
{
	const call_t *call = ecscf_find_call();
	/* In a timer none is the current one. */
	const tm_cell_t *t = call && call->transaction ? call->transaction
												   : transaction_current();
	long now = clock_unix_ms(), rang;
	char buffer[16];
	text_t digits = TEXT_ON(buffer);

	if(!call || !t)
		return;
	text_add_number(&digits, (uint64_t)transaction_status(t));
	set(dialog, "emerg_status", text_span(&digits));
	if(call->current && !call->current->is_lookup)
		set(dialog, "emerg_psap", call->current->to.id);
	set(dialog, "emerg_term_ioi", span_of(ecscf_state(call)->term_ioi));
	set(dialog, "emerg_lrf_ioi", span_of(ecscf_state(call)->lrf_ioi));
	rang = invited_at(call) + call->ring_delay;
	if(call->ring_delay >= 0)
		set_time(dialog, "emerg_ring_time", rang < now ? rang : now);
	/* The second is acc's own, which it sets only for a call that was up. */
	set_time(dialog,
			type == DLGCB_CONFIRMED_NA ? "emerg_answer_time" : "end_time", now);
	if(type == DLGCB_FAILED)
		set(dialog, "emerg_ended_by", span_of(who_refused(call, t)));
}

static void on_end(dlg_cell_t *dialog, int type, struct dlg_cb_params *event)
{
	set(dialog, "emerg_ended_by",
			span_of(event->direction == DLG_DIR_DOWNSTREAM ? "caller"
					: event->direction == DLG_DIR_UPSTREAM ? "psap"
														   : "operator"));
}

static void on_loaded(dlg_cell_t *dialog, int type, struct dlg_cb_params *event)
{
	dialog_api.register_dlgcb(dialog, DLGCB_TERMINATED, on_end, NULL, NULL);
}

bool cdr_init(void)
{
	return !module_loaded("acc") || !module_loaded("dialog")
		   || (load_dlg_api(&dialog_api) == 0
				   && dialog_api.register_dlgcb(
							  NULL, DLGCB_LOADED, on_loaded, NULL, NULL)
							  == 0);
}

bool cdr_begin(sip_msg_t *msg)
{
	static const char *const later[] = {"emerg_status", "emerg_psap",
			"emerg_term_ioi", "emerg_lrf_ioi", "emerg_ring_time",
			"emerg_answer_time"};
	const call_t *call = dialog_api.get_dlg ? ecscf_open_call(msg) : NULL;
	dlg_cell_t *dialog = call ? dialog_api.get_dlg(msg) : NULL;
	bool is_followed;

	if(!dialog)
		return false;
	set(dialog, "emerg_call_id", message_call_id(msg));
	set(dialog, "emerg_service", span_of(call->emergency.urn.text));
	set(dialog, "emerg_icid", span_of(call->icid));
	set(dialog, "emerg_orig_ioi",
			charging_ioi(message_header(msg, "P-Charging-Vector"), "orig-ioi"));
	set(dialog, "emerg_ioi", span_of(params.ioi));
	set_time(dialog, "emerg_invite_time", invited_at(call));
	/* Unless anyone ends it. */
	set(dialog, "emerg_ended_by", SPAN("timeout"));
	for(size_t i = 0; i < COUNT_OF(later); i++)
		set(dialog, later[i], SPAN_NONE);
	is_followed =
			dialog_api.register_dlgcb(dialog, DLGCB_CONFIRMED_NA | DLGCB_FAILED,
					on_final, NULL, NULL)
					== 0
			&& dialog_api.register_dlgcb(
					   dialog, DLGCB_TERMINATED, on_end, NULL, NULL)
					   == 0;
	dialog_api.release_dlg(dialog);
	return is_followed;
}
