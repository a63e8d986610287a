/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads PIDF-LO (RFC 4119, 5139, 5491), as leniently as real phones need. */
#ifndef IMS_EMERG_BODY_PIDF_H
#define IMS_EMERG_BODY_PIDF_H

#include "location.h"
#include "xml_scan.h"

#define PIDF_TYPE "application/pidf+xml"

#define NS_PIDF "urn:ietf:params:xml:ns:pidf"
#define NS_GEOPRIV NS_PIDF ":geopriv10"
#define NS_CIVIC NS_GEOPRIV ":civicAddr"
#define NS_GML "http://www.opengis.net/gml"
#define NS_SHAPES "http://www.opengis.net/pidflo/1.0"

/* Fills in the shape and the address that `location` still lacks, from a
 * device, else a tuple, else a person, else anywhere. `cause` is set if a shape
 * was bad or the document holds no location, and is left alone otherwise. */
void pidf_parse(span_t xml, location_t *location, const char **cause);
void pidf_parse_element(
		const xmlNode *root, location_t *location, const char **cause);

/* The document within other text; empty if there is none. */
span_t pidf_find(span_t text);

bool pidf_is_address(const xml_tag_t *tag);

/* RFC 7035: its shape is in metres from some other place. */
bool pidf_is_offset(const xml_tag_t *tag);

#endif
