/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The RPC command for the cache of LoST mappings. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_LOST_H
#define IMS_EMERG_KAM_SCRIPT_RPC_LOST_H

#include "core/rpc.h"

void lost_rpc_flush(rpc_t *rpc, void *context);

#endif
