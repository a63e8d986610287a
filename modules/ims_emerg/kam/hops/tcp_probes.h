/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Probes over TCP, each on a connection of its own. One of Kamailio's would
 * take 64 kB of shared memory for good, and log an error if it is refused. */
#ifndef IMS_EMERG_KAM_HOPS_TCP_PROBES_H
#define IMS_EMERG_KAM_HOPS_TCP_PROBES_H

#include <poll.h>

#include "endpoints.h"

#define TCP_PROBES_MAX 1024

/* An answer shows that a TCP endpoint is alive, or that a UDP one takes TCP
 * too. */
void tcp_probes_start(const endpoint_t *endpoint);

/* Before poll(): lists the sockets to watch, and gives how many. */
size_t tcp_probes_sockets(struct pollfd sockets[TCP_PROBES_MAX]);

/* After poll(): serves them. */
void tcp_probes_continue(const struct pollfd *sockets, size_t count);

#endif
