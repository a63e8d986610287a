/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What htable does with its tables, but leaves out of its API. */
#ifndef IMS_EMERG_KAM_GLUE_HTABLE_CELLS_H
#define IMS_EMERG_KAM_GLUE_HTABLE_CELLS_H

#include <stdbool.h>

#include "core/str.h"

/* From mod_init. Without htable no table exists. */
bool htable_bind_cells(void);

bool htable_has_table(str *table);
bool htable_has_cell(str *table, str *name);

/* Moves the expiry of each cell that has one. */
void htable_move_expiries(str *table, long seconds);

#endif
