/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ims_emerg.hops: the next hops' addresses, and what probes have shown of them.
 */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_HOPS_H
#define IMS_EMERG_KAM_SCRIPT_RPC_HOPS_H

#include "core/rpc.h"

void hops_rpc(rpc_t *rpc, void *context);

#endif
