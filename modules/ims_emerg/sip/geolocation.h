/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Geolocation header (RFC 6442). */
#ifndef IMS_EMERG_SIP_GEOLOCATION_H
#define IMS_EMERG_SIP_GEOLOCATION_H

#include "multipart.h"

/* Whether one Geolocation value names this body part. */
bool geolocation_names_part(span_t value, const part_t *part);

/* The value's URI if it is an http or https one, else empty. */
span_t geolocation_http_uri(span_t value);

/* Copies a header's values without `loc-src`, which only the network may set
 * (RFC 8787). */
void geolocation_copy_without_source(text_t *out, span_t header);

/* Whether "loc-src" stands anywhere but within a URI's brackets. */
bool geolocation_may_name_source(span_t header);

/* Whether any of the values is a URI of something outside the body. */
bool geolocation_has_reference(span_t values);

#endif
