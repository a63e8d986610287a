/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ims_emerg.registrations: the P-CSCF's registrations. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_REGISTRATIONS_H
#define IMS_EMERG_KAM_SCRIPT_RPC_REGISTRATIONS_H

#include "core/rpc.h"

void registrations_rpc(rpc_t *rpc, void *context);

#endif
