/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which URLs may be fetched. They are read by libcurl's own parser, and the
 * transfer uses that very result, so the host that is checked is the host that
 * is used. */
#ifndef IMS_EMERG_RULES_URL_H
#define IMS_EMERG_RULES_URL_H

#include <curl/curl.h>

#include "../sip/uri.h"

#define URL_PORT_MAX 8

/* NULL unless it is a clean http or https URL. Free it with curl_url_cleanup().
 */
CURLU *url_parse(span_t text);

/* `hosts` is a list such as "lis.example.org,127.0.0.1:8081"; an entry with no
 * port allows any. */
bool url_is_allowed(CURLU *url, span_t hosts);

bool url_hosts_are_valid(span_t hosts);

/* The same URL at another host, with that host's port if it names one. NULL if
 * it is no host. */
CURLU *url_at_host(CURLU *url, span_t host);

/* False for NULL. */
bool url_host(CURLU *url, char host[URI_MAX], char port[URL_PORT_MAX]);

/* The host of one entry of such a list; empty if it is an IPv6 address. */
span_t url_host_in_list(span_t entry);

#endif
