/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gateway's own registrations: the normal one, and the one for emergencies
 * (TS 24.229 5.1.6.2-5.1.6.7). */
#ifndef IMS_EMERG_KAM_UE_REGISTRATION_H
#define IMS_EMERG_KAM_UE_REGISTRATION_H

#include "../glue/suspension.h"
#include "../state/token.h"

typedef struct
{
	bool normal, emergency;
	/* The last Path entry of each; empty if it has none. */
	char paths[2 * (URI_MAX + TOKEN_MAX)];
	char service_route[2 * URI_MAX];
} registration_state_t;

bool registration_init(void);

/* Once a second. `in_emergency`: some emergency call is under way. */
void registration_tick(bool in_emergency);

/* The same for a new emergency call, which is a reason to renew the emergency
 * registration. */
void registration_note_call(void);

void registration_get_state(registration_state_t *state);

/* Registers for emergency, and resumes the suspended call when that is done or
 * has failed. */
void registration_start_emergency(const suspension_t *call);

/* Script function. True for a NOTIFY of our reg-event subscription, which it
 * takes in. */
bool registration_take_notify(sip_msg_t *msg);

#endif
