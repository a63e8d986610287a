/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which PSAPs are out of service, and which have just failed. It is kept by id,
 * so a reload leaves it alone. */
#ifndef IMS_EMERG_KAM_ROUTING_PSAP_STATE_H
#define IMS_EMERG_KAM_ROUTING_PSAP_STATE_H

#include "core/rpc.h"

#include "../../rules/failover.h"

psap_health_t psap_state_of(span_t id);
void psap_state_note_call(span_t id, bool failed);

void health_rpc_list(rpc_t *rpc, void *context);
void health_rpc_set(rpc_t *rpc, void *context);

#endif
