/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Calls another module's RPC command from within this process. It is the only
 * public way to list a dispatcher set or a hash table, or to end a dialog. */
#ifndef IMS_EMERG_KAM_GLUE_MODULE_RPC_H
#define IMS_EMERG_KAM_GLUE_MODULE_RPC_H

#include "../../sip/span.h"

/* Gets each text or integer of the answer in order, with its member's name.
 * Locks of the other module may be held. */
typedef void module_rpc_visit_f(
		const char *name, span_t text, long number, void *context);

/* False if the command does not exist or answers with a fault. `visit` may be
 * NULL. */
bool module_rpc_call(const char *command, const span_t *args, size_t count,
		module_rpc_visit_f *visit, void *context);

/* Keeps one command callable from mod_destroy, by when Kamailio has dropped its
 * list of commands. */
bool module_rpc_keep(const char *command);

#endif
