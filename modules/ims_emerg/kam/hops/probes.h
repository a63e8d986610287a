/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sends OPTIONS to each endpoint in turn, once in `probe_interval`, and finds
 * those that have stopped answering. */
#ifndef IMS_EMERG_KAM_HOPS_PROBES_H
#define IMS_EMERG_KAM_HOPS_PROBES_H

#include "../message/flow.h"

/* From mod_init. */
bool probes_init(void);

/* The monitor calls this several times a second. True asks it to call again
 * sooner than usual. */
bool probes_send_due(void (*on_death)(const flow_t *address));

#endif
