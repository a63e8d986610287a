/* SPDX-License-Identifier: GPL-2.0-or-later */
/* RPC commands on the E-CSCF's calls. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_CALLS_H
#define IMS_EMERG_KAM_SCRIPT_RPC_CALLS_H

#include "core/rpc.h"

void calls_rpc_list(rpc_t *rpc, void *context);
void calls_rpc_release(rpc_t *rpc, void *context);

#endif
