/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks the tables about a message. */
#ifndef IMS_EMERG_KAM_PSAP_CHOICE_H
#define IMS_EMERG_KAM_PSAP_CHOICE_H

#include "call.h"

/* The location that a call is routed by. `fault` may be NULL. */
const location_t *choice_location(sip_msg_t *msg, const char **fault);

/* As choose_psaps(), in the order that the PSAPs' health calls for. */
bool choice_ask(
		const snapshot_t *tables, const question_t *question, choice_t *choice);
bool choice_make(sip_msg_t *msg, const snapshot_t *tables, const urn_t *urn,
		choice_t *choice);

/* Appends the tables' PSAPs to the call's hops. If it has none yet, they also
 * give its source and row. */
void choice_add_hops(sip_msg_t *msg, call_t *call);

/* Adds up to `max` hops after another, or at the end, from the Contacts of a
 * 3xx. Gives how many. */
size_t choice_add_contacts(
		call_t *call, sip_msg_t *response, hop_t *after, size_t max);

/* Counts how the call was routed, and logs one line if its location was of no
 * use. */
void choice_report(sip_msg_t *msg, const call_t *call);

#endif
