/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a slow RPC command from holding up the others. One process serves all
 * of kamcmd, and cannot put off an answer. */
#ifndef IMS_EMERG_KAM_GLUE_RPC_ASIDE_H
#define IMS_EMERG_KAM_GLUE_RPC_ASIDE_H

#include "core/rpc.h"

/* For kamcmd, runs the command in a child that gives the answer itself. For any
 * other transport it just runs it. */
void rpc_run_aside(rpc_function_t command, rpc_t *rpc, void *context);

#endif
