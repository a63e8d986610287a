/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Rx messages by way of Kamailio's cdp module. */
#ifndef IMS_EMERG_KAM_POLICY_DIAMETER_H
#define IMS_EMERG_KAM_POLICY_DIAMETER_H

#include "../../body/rx_dictionary.h"

#define DIAMETER_ID_MAX 320

typedef struct
{
	rx_command_t command;
	uint32_t serial; /* the same in a request and its answer */
	span_t session, avps;
} diameter_message_t;

/* From mod_init. False if cdp is not loaded. */
bool diameter_bind(void);

/* Once all modules are set up. `receive` runs in cdp's workers, for each
 * message of a session of ours. An RAR or ASR is answered for it. */
void diameter_listen(void (*receive)(const diameter_message_t *));

/* The PCRF's: `rx_realm`, or else our own. */
span_t diameter_realm(void);

/* A Session-Id that no other has. */
bool diameter_write_session_id(text_t *out);
bool diameter_is_of_this_run(span_t session);

/* In between, a PCRF's requests for it are answered with success. */
void diameter_open_session(span_t session);
void diameter_close_session(span_t session);

/* Fills in the serial. False if no PCRF is there to take it. It may wait for
 * cdp, so it is not for a SIP worker. */
bool diameter_send(diameter_message_t *request);

#endif
