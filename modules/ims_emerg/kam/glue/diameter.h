/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Rx messages by way of Kamailio's cdp module. */
#ifndef IMS_EMERG_KAM_GLUE_DIAMETER_H
#define IMS_EMERG_KAM_GLUE_DIAMETER_H

#include "../../body/rx_dictionary.h"

#define DIAMETER_ID_MAX 320
/* Each Session-Id of ours holds this, which tells it from another module's. */
#define DIAMETER_SESSION_MARK ";emerg"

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

/* The PCRF's realm: `rx_realm`, or else our own. */
span_t diameter_realm(void);

/* Our Origin-Host, from cdp's configuration. */
const char *diameter_own_host(void);

/* While a session is open, the PCRF's requests for it are answered with
 * success. */
void diameter_open_session(span_t session);
void diameter_close_session(span_t session);

/* Fills in the serial. False if no PCRF is there to take it. It may wait for
 * cdp, so it is not for a SIP worker. */
bool diameter_send(diameter_message_t *request);

#endif
