/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ims_emerg.stats: the counters. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_STATS_H
#define IMS_EMERG_KAM_SCRIPT_RPC_STATS_H

#include "core/rpc.h"

void stats_rpc(rpc_t *rpc, void *context);

#endif
