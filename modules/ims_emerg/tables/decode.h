/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The one place where a file's bytes become text. */
#ifndef IMS_EMERG_TABLES_DECODE_H
#define IMS_EMERG_TABLES_DECODE_H

#include "loader.h"

#define DECODE_MAX_BYTES ((size_t)2000 * 1024 * 1024)

typedef struct
{
	char *s; /* from malloc */
	size_t len;
} file_text_t;

/* Reads a whole file. False if it is absent, or after an error was reported. */
bool decode_read_file(loader_t *loader, const char *path, file_text_t *file);

/* Turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with "\n" line ends
 * and no byte-order mark. */
bool decode_text(loader_t *loader, file_text_t *file);

unsigned decode_count_lines(span_t text);

#endif
