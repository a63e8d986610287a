/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Draws the areas: a map for each service, coloured by PSAP, with overlaps in
 * red. */
#ifndef IMS_EMERG_TOOLS_CHECK_SVG_H
#define IMS_EMERG_TOOLS_CHECK_SVG_H

#include "tables/snapshot.h"

bool svg_write(const snapshot_t *snapshot, const char *path);

#endif
