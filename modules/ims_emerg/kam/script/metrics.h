/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The gauges of PSAPs and next hops, for Prometheus. */
#ifndef IMS_EMERG_KAM_SCRIPT_METRICS_H
#define IMS_EMERG_KAM_SCRIPT_METRICS_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Script function, for just before prom_dispatch(). */
bool metrics_update(sip_msg_t *msg);

#endif
