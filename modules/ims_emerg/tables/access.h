/* SPDX-License-Identifier: GPL-2.0-or-later */
/* access.csv: Wi-Fi nodes and fixed lines. */
#ifndef IMS_EMERG_TABLES_ACCESS_H
#define IMS_EMERG_TABLES_ACCESS_H

#include "loader.h"

void access_load(loader_t *loader, span_t text);

/* `id` is as pani_normalise_id() leaves it. */
const target_t *access_find(
		const snapshot_t *snapshot, const char *id, uint32_t service);

#endif
