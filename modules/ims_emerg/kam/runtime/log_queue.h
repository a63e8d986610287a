/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps Kamailio's processes from waiting for its log. All that they log, to
 * stderr or to syslog and from any module, is written by one process of ours.
 * While the log is stalled, lines that find no room are dropped and counted. */
#ifndef IMS_EMERG_KAM_RUNTIME_LOG_QUEUE_H
#define IMS_EMERG_KAM_RUNTIME_LOG_QUEUE_H

#include <stdbool.h>

/* From mod_init, the main process's child_init, and mod_destroy. */
bool log_queue_init(void);
bool log_queue_fork(void);
void log_queue_destroy(void);

/* From now on this process logs through the queue, or by itself again. */
void log_queue_use(void);
void log_queue_bypass(void);

/* How many lines of this process have been dropped. */
unsigned long log_queue_dropped(void);

#endif
