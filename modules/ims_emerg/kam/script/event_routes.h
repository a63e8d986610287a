/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs event_route[emerg:...], or KEMI's `event_callback`, in a process of
 * its own; and $emerg_event(). */
#ifndef IMS_EMERG_KAM_SCRIPT_EVENT_ROUTES_H
#define IMS_EMERG_KAM_SCRIPT_EVENT_ROUTES_H

#include <stdbool.h>

#include "core/pvar.h"

/* From mod_init, and from the main process's child_init. */
bool event_routes_init(void);
bool event_routes_fork(void);

int event_variable_parse_name(pv_spec_t *spec, str *name);
int event_variable_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *result);

#endif
