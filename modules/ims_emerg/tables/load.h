/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads an operator's directory of tables. */
#ifndef IMS_EMERG_TABLES_LOAD_H
#define IMS_EMERG_TABLES_LOAD_H

#include "decode.h"

/* Fills a zeroed snapshot, which the caller clears in any case. It goes on
 * after an error to find the others, and is true only if there was none. */
bool tables_load(const char *directory, snapshot_t *snapshot, report_t *report);

/* Adds one file's bytes, as if read from a file of that name. */
void tables_load_file(loader_t *loader, const char *name, file_text_t *file);

#endif
