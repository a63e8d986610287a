/* SPDX-License-Identifier: GPL-2.0-or-later */
/* HELD (RFC 5985), as it is used to dereference a location URI (RFC 6753). */
#ifndef IMS_EMERG_BODY_HELD_H
#define IMS_EMERG_BODY_HELD_H

#include "pidf_whole.h"
#include "pidf_write.h"

#define HELD_TYPE "application/held+xml"
#define URL_MAX 2048
#define HELD_MAX_NAMES 8

bool held_write_request(text_t *out);

typedef struct
{
	location_t location;
	char uri[URL_MAX]; /* the first http or https location URI, if any */
	char error[64];	   /* the code of a HELD error, if it is one */
} held_answer_t;

/* Also reads bare PIDF-LO. False, with the cause, if it is none of the three.
 */
bool held_parse_answer(span_t xml, held_answer_t *answer, const char **cause);

enum
{
	HELD_GEODETIC = 1,
	HELD_CIVIC = 2,
	HELD_URI = 4
};

typedef struct
{
	unsigned types; /* 0 for any */
	bool exact;
	/* The URIs and numbers that name the target (RFC 6155). */
	char device[HELD_MAX_NAMES][128];
	size_t names;
} held_request_t;

/* NULL, or the error code to answer with. */
const char *held_parse_request(span_t xml, held_request_t *request);

/* From a PIDF-LO document, which it frees. Writes the error cannotProvideLiType
 * if the request is exact and cannot be met. */
bool held_write_response(
		const held_request_t *request, xmlNode *whole, text_t *out);
bool held_write_error(const char *code, text_t *out);

/* In a Forwarded header (RFC 7239): we fetch this URI because a caller has
 * named it. */
#define HELD_FOR_CALLER "for=_caller"

#endif
