/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The process that does for calls what they must not wait for: it resolves
 * names, probes next hops, and looks after waiting branches. */
#ifndef IMS_EMERG_KAM_ROUTING_MONITOR_H
#define IMS_EMERG_KAM_ROUTING_MONITOR_H

#include <stdbool.h>

/* `roles` runs in it every few seconds, and when a hop has died. It calls
 * next_hop_keep() for those that the roles may send to, and runs their timers.
 */
bool monitor_init(void (*roles)(void));
bool monitor_fork(void);

#endif
