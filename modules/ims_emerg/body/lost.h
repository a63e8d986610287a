/* SPDX-License-Identifier: GPL-2.0-or-later */
/* LoST findService (RFC 5222), as a client. */
#ifndef IMS_EMERG_BODY_LOST_H
#define IMS_EMERG_BODY_LOST_H

#include <time.h>

#include "../sip/uri.h"
#include "../sip/urn.h"
#include "location.h"

#define LOST_TYPE "application/lost+xml"
#define LOST_MAX_URIS 4
#define LOST_MAX_VERTICES 10000
#define LOST_MAX_RINGS 64

/* Asks by the shape's centre, which flattens any shape; with no shape, by the
 * address. */
bool lost_write_request(
		const location_t *location, const urn_t *urn, text_t *out);

/* The SIP and tel URIs of a response's mappings, in order. */
typedef struct
{
	char uri[LOST_MAX_URIS][URI_MAX];
	size_t count;
	bool is_default; /* the server has no mapping for the place */
} lost_uris_t;

/* Where a mapping holds. Each ring ends where the next begins. */
typedef struct
{
	position_t *vertices; /* from malloc */
	size_t ring_end[LOST_MAX_RINGS], rings;
	bool has_civic;
	civic_t civic;
} lost_boundary_t;

typedef struct
{
	lost_uris_t uris;
	time_t expires; /* 0 if it must not be cached */
	lost_boundary_t boundary;
	char redirect[256]; /* a host */
	char error[64];
} lost_answer_t;

/* Fills in URIs, a redirect or an error. The caller frees the boundary's
 * vertices. */
void lost_parse_answer(span_t xml, lost_answer_t *answer);

/* A question that needs no location (RFC 5222 10). */
#define LOST_LIST_SERVICES                                                     \
	"<listServices xmlns=\"urn:ietf:params:xml:ns:lost1\"><service>" URN_SOS   \
	"</service></listServices>"

#endif
