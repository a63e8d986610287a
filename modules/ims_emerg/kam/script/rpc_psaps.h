/* SPDX-License-Identifier: GPL-2.0-or-later */
/* RPC commands on the PSAPs' states. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_PSAPS_H
#define IMS_EMERG_KAM_SCRIPT_RPC_PSAPS_H

#include "core/rpc.h"

void psaps_rpc_list(rpc_t *rpc, void *context);
void psaps_rpc_set(rpc_t *rpc, void *context);

#endif
