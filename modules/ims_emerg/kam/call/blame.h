/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether a failed attempt is held against its PSAP or next hop, so that later
 * calls try others first. */
#ifndef IMS_EMERG_KAM_CALL_BLAME_H
#define IMS_EMERG_KAM_CALL_BLAME_H

#include "call.h"

typedef enum
{
	BLAME_NONE,
	/* It has refused several callers in a row. */
	BLAME_REFUSES,
	/* It was silent or out of reach, and has shown no sign of life. */
	BLAME_IS_MUTE,
	/* It is alive, yet has kept the caller waiting. */
	BLAME_STALLS
} blame_t;

bool blame_init(void);

/* For an attempt that has just ended with no 2xx. `request` may be NULL. */
blame_t blame_failure(
		const call_t *call, const attempt_t *attempt, sip_msg_t *request);

/* A 2xx ends the run of refusals. */
void blame_note_answer(const attempt_t *attempt);

#endif
