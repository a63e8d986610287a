/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns what the tables, the script and servers say into a call's attempts. */
#ifndef IMS_EMERG_KAM_PSAP_PSAP_CHOICE_H
#define IMS_EMERG_KAM_PSAP_PSAP_CHOICE_H

#include "../call/call.h"

/* Where a PSAP of the tables is reached. The texts are valid while the tables
 * are held. */
target_text_t choice_target(const snapshot_t *tables, uint32_t psap);

/* For the monitor: keeps the PSAPs' next hops resolved and probed. */
void choice_keep_hops(void);

/* As choose_psaps(), in the order that the PSAPs' health calls for. */
bool choice_for_question(
		const snapshot_t *tables, const question_t *question, choice_t *choice);
bool choice_for_message(sip_msg_t *msg, const snapshot_t *tables,
		const urn_t *urn, choice_t *choice);

/* Adds the script's and the tables' PSAPs to the call's attempts, and puts all
 * in order. The first gives the call's source and row. */
void choice_add_attempts(sip_msg_t *msg, call_t *call);

void choice_set_source(call_t *call, source_t source, const char *row);

/* Adds a PSAP that a server has named, after another attempt or at the end.
 * `contact` is an LRF's whole Contact URI, or empty. A PSAP that the tables
 * know is reached as they say. NULL if it is unusable, down or there already.
 */
attempt_t *choice_add_named(call_t *call, sip_msg_t *msg, attempt_t *after,
		span_t uri, span_t contact);

/* Adds up to `max` attempts from the Contacts of a 3xx, and gives how many.
 * `after` is the PSAP that redirected, or NULL for an LRF. */
size_t choice_add_contacts(
		call_t *call, sip_msg_t *response, attempt_t *after, size_t max);

/* Counts how the call was routed, and logs one line if its location was of no
 * use. */
void choice_report(sip_msg_t *msg, const call_t *call);

/* Whether this node is one that sends calls to the PSAPs of its tables. */
bool choice_is_made_here(void);

/* Writes the ids of the PSAPs whose next hop has that address, which is as
 * flow_write() gives it. */
void choice_write_psaps_at(text_t *out, span_t endpoint);

/* Raises emerg:default-psap if the attempt is the call's first at a default
 * PSAP, or emerg:no-psap if `attempt` is NULL. */
void choice_note_attempt(
		sip_msg_t *msg, call_t *call, const attempt_t *attempt);

#endif
