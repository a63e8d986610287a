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
	span_t headers; /* as lines */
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

/* The value of one of its headers; empty if there is none. */
span_t part_header(const part_t *part, const char *name);

/* The first part of a type, or NULL. */
const part_t *multipart_find(const parts_t *parts, const char *media_type);

/* What to add to a body so that it has one more part. All that is there stays
 * as it is. */
typedef struct
{
	text_t type;   /* the new Content-Type */
	text_t before; /* goes in front of the body */
	text_t after;  /* goes in at `at` */
	const char *at;
} multipart_edit_t;

/* For a well-formed multipart/mixed body; false for any other. It sets only
 * `after` and `at`. */
bool multipart_plan_insertion(
		span_t type, span_t body, const part_t *added, multipart_edit_t *edit);

/* Makes any body the first part of a new multipart. */
void multipart_plan_wrapping(
		const part_t *body, const part_t *added, multipart_edit_t *edit);

/* Writes a Content-Type for the body that names the boundary which it has. */
void multipart_write_type(text_t *out, const part_t *body);

#endif
