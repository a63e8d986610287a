/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes JSON straight into a text. It is for what every call writes, where
 * building jansson's trees costs a twentieth of the call. A `name` is a literal
 * that needs no escaping, or NULL in an array and at the top. */
#ifndef IMS_EMERG_BODY_JSON_WRITER_H
#define IMS_EMERG_BODY_JSON_WRITER_H

#include "../sip/text.h"

/* `bracket` is "{" or "["; the caller puts the closing one. */
void json_write_open(text_t *out, const char *name, const char *bracket);

/* Any bytes, made printable. An empty text is left out. */
void json_write_text(text_t *out, const char *name, span_t text);

void json_write_number(text_t *out, const char *name, long number);

/* With seven decimals at most. */
void json_write_degrees(text_t *out, const char *name, double degrees);

#endif
