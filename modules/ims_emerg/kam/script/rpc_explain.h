/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ims_emerg.explain: where a call would go, and why. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_EXPLAIN_H
#define IMS_EMERG_KAM_SCRIPT_RPC_EXPLAIN_H

#include "core/rpc.h"

void explain_rpc(rpc_t *rpc, void *context);

#endif
