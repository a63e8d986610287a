/* SPDX-License-Identifier: GPL-2.0-or-later */
/* RPC commands on the tables. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_TABLES_H
#define IMS_EMERG_KAM_SCRIPT_RPC_TABLES_H

#include "core/rpc.h"

void tables_rpc_reload(rpc_t *rpc, void *context);
void tables_rpc_describe(rpc_t *rpc, void *context);
void tables_rpc_check(rpc_t *rpc, void *context);

#endif
