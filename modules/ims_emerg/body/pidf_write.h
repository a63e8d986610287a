/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes PIDF-LO (RFC 4119, 5139, 5491). Any shape becomes a Point, or the
 * Circle that holds it. */
#ifndef IMS_EMERG_BODY_PIDF_WRITE_H
#define IMS_EMERG_BODY_PIDF_WRITE_H

#include <time.h>

#include "location.h"
#include "xml.h"

/* Room for any document that this writes. */
#define PIDF_WRITE_MAX (6 * sizeof(civic_t) + 8192)

typedef struct
{
	const location_t *location;
	const char *entity; /* whose location it is: a URI */
	const char *method; /* how it was found, such as "Manual"; may be empty */
	time_t time;
} presence_t;

bool pidf_write(const presence_t *presence, text_t *out);

/* The same as a child of another document's element, and its two kinds of
 * location alone. */
void pidf_add(xmlNode *parent, const presence_t *presence);
void pidf_add_shape(xmlNode *parent, const shape_t *shape);
void pidf_add_civic(xmlNode *parent, const civic_t *civic);

#endif
