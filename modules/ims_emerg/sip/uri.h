/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of a sip:, sips: or tel: URI, as slices of it. */
#ifndef IMS_EMERG_SIP_URI_H
#define IMS_EMERG_SIP_URI_H

#include "text.h"

#define URI_MAX 512

typedef enum
{
	URI_SIP,
	URI_SIPS,
	URI_TEL
} uri_scheme_t;

typedef struct
{
	uri_scheme_t scheme;
	span_t user; /* with its own parameters; all of a tel URI's number */
	span_t host; /* an IPv6 address keeps its brackets */
	span_t port;
	span_t params;
	span_t headers;
} uri_t;

/* Lenient: false only for another scheme. */
bool uri_parse(span_t text, uri_t *uri);

/* Whether the text can stand between angle brackets in a header. */
bool uri_is_clean(span_t text);

/* Strict: a clean URI with a host or number that a request can be sent to. */
bool uri_is_routable(span_t text, uri_t *uri);

/* The port, or the scheme's default. */
unsigned uri_port(const uri_t *uri);

/* Whether both name one user at one host and port, or one telephone number.
 * Parameters do not count. */
bool uri_same_address(span_t a, span_t b);

/* The URI up to its embedded headers. */
span_t uri_without_headers(span_t text);

/* Adds "<uri;lr>" to a comma-separated route set. */
void uri_add_route(text_t *routes, span_t uri);

#endif
