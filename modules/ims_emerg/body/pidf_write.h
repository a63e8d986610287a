/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes PIDF-LO (RFC 4119, 5139, 5491). Any shape becomes a Point, or the
 * Circle that holds it. */
#ifndef IMS_EMERG_BODY_PIDF_WRITE_H
#define IMS_EMERG_BODY_PIDF_WRITE_H

#include <time.h>

#include "location.h"
#include "xml.h"

/* Room for any document that this writes, or that is passed on whole. */
#define PIDF_WRITE_MAX ((size_t)32 * 1024)

#define PIDF_ANONYMOUS "pres:anonymous@anonymous.invalid"

typedef struct
{
	const location_t *location;
	const char *entity; /* whose location it is: a URI */
	const char *method; /* how it was found, such as "Manual"; may be empty */
	time_t time;
	bool is_estimate;		/* so the shape may not hold the caller */
	const sector_t *sector; /* if set, it is written in place of the shape */
} presence_t;

bool pidf_write(const presence_t *presence, text_t *out);

/* The two kinds of location alone, as children of another document's element.
 */
void pidf_add_shape(xmlNode *parent, const shape_t *shape);
void pidf_add_civic(xmlNode *parent, const civic_t *civic);

#endif
