/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The headers that an LRF embeds in a Contact URI (RFC 3261 19.1.1). */
#ifndef IMS_EMERG_SIP_EMBEDDED_H
#define IMS_EMERG_SIP_EMBEDDED_H

#include "text.h"

/* Writes the URIs of all embedded headers of a name as a list of "<uri>". Only
 * clean ones of the `schemes`, such as "sip tel", are taken, and nothing else
 * of the header, so no line break or further header can come with them. */
void embedded_copy_uris(
		text_t *out, span_t contact_uri, const char *name, const char *schemes);

/* Adds "?name=%3Curi%3E", or "&..." if `first` is false. */
void embedded_add_uri(text_t *out, bool first, const char *name, span_t uri);

/* The first one's value, unescaped; it may hold any byte. Empty if there is
 * none that fits. */
span_t embedded_value(
		span_t contact_uri, const char *name, char *buffer, size_t size);

#endif
