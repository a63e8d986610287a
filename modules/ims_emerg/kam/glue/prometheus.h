/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives values to the metrics that the cfg has declared to xhttp_prom. Without
 * the `metrics` parameter it does nothing. */
#ifndef IMS_EMERG_KAM_GLUE_PROMETHEUS_H
#define IMS_EMERG_KAM_GLUE_PROMETHEUS_H

#include "../../sip/span.h"

/* From mod_init. */
bool prometheus_init(void);

void prometheus_observe(const char *histogram, double value);

/* Set the gauges, which have one label each, between prometheus_begin() and
 * prometheus_end(). The end gives 0 to each gauge that was not set, since
 * xhttp_prom cannot remove one. The begin is false if metrics are off. */
bool prometheus_begin(void);
void prometheus_set(const char *gauge, span_t label, size_t value);
void prometheus_end(void);

#endif
