/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIME bodies (RFC 2046), read in place. Content is bytes and may hold NULs. */
#ifndef IMS_EMERG_SIP_MULTIPART_H
#define IMS_EMERG_SIP_MULTIPART_H

#include "text.h"

#define MULTIPART_MAX_PARTS 64
#define MULTIPART_MAX_DEPTH 8

typedef struct
{
	span_t type; /* the Content-Type value, with its parameters */
	span_t id;	 /* the Content-ID, without brackets */
	span_t content;
	span_t whole; /* from its delimiter up to the next; empty if it is the body
					 itself */
} part_t;

typedef struct
{
	part_t part[MULTIPART_MAX_PARTS];
	size_t count;
	bool truncated; /* a limit was reached, so later parts are missing */
} parts_t;

/* Lists the leaves of a body in order. A body that is not multipart is its own
 * single part. */
void multipart_parse(span_t type, span_t id, span_t body, parts_t *parts);

bool part_has_type(const part_t *part, const char *media_type);

/* The first part of a type, or NULL. */
const part_t *multipart_find(const parts_t *parts, const char *media_type);

/* Writes the body with one more part, and its new Content-Type. `headers` are
 * the lines that described the old body, other than its type. All that was
 * there stays as it was, byte for byte. */
void multipart_add(span_t type, span_t headers, span_t body,
		const part_t *added, text_t *new_type, text_t *new_body);

/* Writes the body without its parts of one type. It is empty if no other part
 * is left. */
void multipart_remove(span_t body, const parts_t *parts, const char *media_type,
		text_t *new_body);

#endif
