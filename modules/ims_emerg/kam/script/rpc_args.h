/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the RPC commands share. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_ARGS_H
#define IMS_EMERG_KAM_SCRIPT_RPC_ARGS_H

#include "core/rpc.h"

#include "../../sip/text.h"

#define ARGS_MAX 32
/* The ctl module's default buffer for an answer is 32 kB. */
#define ARGS_MAX_ANSWER 24000

/* Reads "key=value" arguments. `keys` is space-separated, and gives the order
 * of `values`; one not given is empty. False after a fault for any other key.
 */
bool args_read(
		rpc_t *rpc, void *context, const char *keys, span_t values[ARGS_MAX]);

/* The next argument by position; empty if there is none. kamcmd's numbers come
 * as text too. */
span_t args_next(rpc_t *rpc, void *context, char *buffer, size_t size);

/* Answers 400. Gives false. */
__attribute__((format(printf, 3, 4))) bool args_fault(
		rpc_t *rpc, void *context, const char *format, ...);

#endif
