/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The columns that say where a row's callers go. Each reader reports its own
 * errors. */
#ifndef IMS_EMERG_TABLES_TARGET_H
#define IMS_EMERG_TABLES_TARGET_H

#include "loader.h"

/* The index of a PSAP in psaps.csv. */
bool target_read_psap(loader_t *loader, span_t cell, uint32_t *psap);

/* A PSAP, a position, or both. */
bool target_read(loader_t *loader, span_t psap, span_t lat, span_t lon,
		target_t *target);

#endif
