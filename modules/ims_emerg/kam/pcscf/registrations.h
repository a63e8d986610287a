/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registrations that pass through the P-CSCF, kept by the flow that made
 * them. */
#ifndef IMS_EMERG_KAM_PCSCF_REGISTRATIONS_H
#define IMS_EMERG_KAM_PCSCF_REGISTRATIONS_H

#include "../state/store.h"
#include "../state/token.h"

/* With `usrloc` set, learns from every REGISTER that the script relays. */
bool registrations_init(void);

/* Script function. Prepares a REGISTER for the core, and learns from its 200.
 */
bool registrations_relay(sip_msg_t *msg);

/* Keeps what a 200 of our own grants. */
void registrations_grant(
		sip_msg_t *request, span_t contacts, span_t identities, span_t path);

/* Whether the message is a REGISTER for an emergency registration. */
bool registrations_is_for_emergency(sip_msg_t *msg);

/* The live bindings of a flow's address and port: a new reference to an array,
 * which may be empty or NULL. */
json_t *registrations_of_port(flow_t flow);

/* The same from a flow's stored record. */
json_t *registrations_unexpired(const json_t *record);

#endif
