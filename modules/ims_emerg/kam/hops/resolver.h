/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Resolves the names that are due, side by side, by SRV and then by address
 * (RFC 3263 4, without NAPTR). It runs in the monitor's process. */
#ifndef IMS_EMERG_KAM_HOPS_RESOLVER_H
#define IMS_EMERG_KAM_HOPS_RESOLVER_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>

#define RESOLVER_MAX_SOCKETS 1024

bool resolver_init(void);

/* Starts on the names that are due. True while any name is being resolved. */
bool resolver_start_due(void);

/* Before poll(): lists the sockets to watch, and gives how many. */
size_t resolver_sockets(struct pollfd sockets[RESOLVER_MAX_SOCKETS]);

/* After poll(): serves them. True if a name has new addresses, or has lost
 * them. */
bool resolver_continue(const struct pollfd *sockets);

#endif
