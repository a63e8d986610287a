/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An ordinary call that the network says is an emergency: the gateway sends the
 * location after it, in an UPDATE of its own (TS 24.229 5.1.6.10). */
#ifndef IMS_EMERG_KAM_UE_LOCATION_UPDATE_H
#define IMS_EMERG_KAM_UE_LOCATION_UPDATE_H

#include "../message/message.h"
#include "../state/store.h"

/* Whether a response asserts an emergency number. */
bool location_update_is_due(sip_msg_t *response);

/* Sends it once for each callee, if it is called for and has something to tell.
 * The dialog's record must be locked. */
void location_update_send(
		json_t *record, span_t key, sip_msg_t *invite, sip_msg_t *response);

/* The CSeq number that the network sees for one of the phone's, since each
 * UPDATE of ours took one. */
long location_update_shift_cseq(const json_t *record, long number);

#endif
