/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Files in a format that only ims-emerg-import reads. */
#ifndef IMS_EMERG_TABLES_FOREIGN_H
#define IMS_EMERG_TABLES_FOREIGN_H

#include "loader.h"

/* By its first bytes, as "a GeoPackage"; NULL if it may be text. */
const char *foreign_format(span_t bytes);

/* Says what the current file is, and how to bring it in. Gives false. */
bool foreign_refuse(loader_t *loader, const char *format);

/* Warns of a file in the directory if its name says that it holds data. */
void foreign_warn_unread(loader_t *loader, const char *name);

#endif
