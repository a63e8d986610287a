/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which PSAPs are out of service, and which have just failed or have a dead
 * next hop. It is kept by id, so a reload leaves it alone. */
#ifndef IMS_EMERG_KAM_PSAP_PSAP_STATE_H
#define IMS_EMERG_KAM_PSAP_PSAP_STATE_H

#include "../../rules/failover.h"
#include "../call/blame.h"

extern const char *const psap_state_names[];

psap_health_t psap_state_of(const target_text_t *psap);
bool psap_state_is_down(span_t id);

void psap_state_note_failure(span_t id, blame_t blame);
void psap_state_note_success(span_t id);

/* Takes a PSAP out of service or puts it back, and forgets its last failure.
 * False if that cannot be stored. */
bool psap_state_set_down(span_t id, bool down);

#endif
