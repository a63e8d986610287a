/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The process that does for calls what they must not wait for: it resolves
 * names, probes next hops, and looks after waiting branches. */
#ifndef IMS_EMERG_KAM_CALL_MONITOR_H
#define IMS_EMERG_KAM_CALL_MONITOR_H

#include <stdbool.h>

/* From mod_init. `keep` must call next_hop_keep() for each next hop of the
 * roles. `expire` runs every two seconds. */
bool monitor_init(void (*keep)(void), void (*expire)(void));
bool monitor_fork(void);

/* Has it send the probes that are due at once. */
void monitor_wake(void);

#endif
