/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How far each call has come, for those who subscribe to that. A call is one
 * dialog, however many PSAPs it tries. It holds for this run only. */
#ifndef IMS_EMERG_KAM_ECSCF_DIALOG_STATES_H
#define IMS_EMERG_KAM_ECSCF_DIALOG_STATES_H

#include "../../body/dialog_info.h"
#include "../message/message.h"
#include "call_record.h"

/* From mod_init. `on_change` runs with the lock held, and `after_change` once
 * it is free again. */
bool dialog_states_init(
		void (*on_change)(const dialog_state_t *), void (*after_change)(void));

/* False with no memory. */
bool dialog_states_begin(sip_msg_t *invite);

/* True if the call's record lies here. */
bool dialog_states_note_response(sip_msg_t *response);
void dialog_states_note_failure(sip_msg_t *invite, int status);

/* For an end with no BYE that passes here; any other is seen. True if the
 * call's record was still here. */
bool dialog_states_end(span_t call_id, span_t caller_tag);

/* A call's record may lie here, and end with it, until it is asked for. False
 * if it cannot. */
bool dialog_states_keep_record(sip_msg_t *invite, const call_record_t *record);

/* Gives up those of a Call-ID, or all if that is empty. The lock is held while
 * each is taken. */
typedef void record_take_f(const call_record_t *record, bool is_answered);
void dialog_states_give_records(span_t call_id, record_take_f *take);

/* Ends those whose BYE has not come in `call_lifetime`. */
void dialog_states_expire(void);

void dialog_states_lock(void);
void dialog_states_unlock(void);

/* These need the lock. The first visits those of a Call-ID, or all if that is
 * empty. The second takes up a call from before this run. */
void dialog_states_each(span_t call_id, dialog_visit_f *visit, void *context);
void dialog_states_adopt(span_t call_id, span_t caller_tag);

#endif
