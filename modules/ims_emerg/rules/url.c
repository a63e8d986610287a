/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "url.h"

#include "../body/held.h"
#include "../sip/uri.h"

static bool get_part(
		CURLU *url, CURLUPart which, unsigned flags, char *buffer, size_t size)
{
	char *part = NULL;
	bool present = curl_url_get(url, which, &part, flags) == CURLUE_OK
				   && span_copy(span_of(part), buffer, size);

	curl_free(part);
	return present;
}

CURLU *url_parse(span_t text)
{
	char buffer[URL_MAX];
	CURLU *url = (span_starts(text, "http://") || span_starts(text, "https://"))
								 && uri_is_clean(text)
								 && span_copy(text, buffer, sizeof(buffer))
						 ? curl_url()
						 : NULL;

	if(url && curl_url_set(url, CURLUPART_URL, buffer, 0) == CURLUE_OK)
		return url;
	curl_url_cleanup(url);
	return NULL;
}

/* A host with an optional port has the syntax of a SIP URI's. */
static bool parse_host(span_t text, char buffer[URI_MAX], uri_t *parts)
{
	text_t uri = text_on(buffer, URI_MAX);

	text_printf(&uri, "sip:%.*s", SPAN_FMT(text));
	return uri_is_routable(text_span(&uri), parts) && !parts->user.len
		   && !parts->params.len;
}

bool url_hosts_are_valid(span_t hosts)
{
	char buffer[URI_MAX];
	span_t entry;
	uri_t parts;

	while(span_next_word(&hosts, ", ", &entry))
		if(!parse_host(entry, buffer, &parts))
			return false;
	return true;
}

bool url_is_allowed(CURLU *url, span_t hosts)
{
	char host[URI_MAX], port[URL_PORT_MAX], buffer[URL_MAX];
	span_t entry;
	uri_t allowed;

	/* A user part is for fooling the eye, and a zone picks an interface. */
	if(!url || get_part(url, CURLUPART_USER, 0, buffer, sizeof(buffer))
			|| get_part(url, CURLUPART_ZONEID, 0, buffer, sizeof(buffer))
			|| !url_host(url, host, port))
		return false;
	while(span_next_word(&hosts, ", ", &entry))
		if(parse_host(entry, buffer, &allowed) && span_is(allowed.host, host)
				&& (!allowed.port.len || span_is(allowed.port, port)))
			return true;
	return false;
}

static bool set_part(CURLU *url, CURLUPart which, span_t value)
{
	char text[URI_MAX];

	return span_copy(value, text, sizeof(text))
		   && curl_url_set(url, which, text, 0) == CURLUE_OK;
}

CURLU *url_at_host(CURLU *url, span_t host)
{
	char buffer[URI_MAX];
	uri_t parts;
	CURLU *moved =
			url && parse_host(host, buffer, &parts) ? curl_url_dup(url) : NULL;

	/* The first server's credentials are not for another. */
	if(moved && set_part(moved, CURLUPART_HOST, parts.host)
			&& (!parts.port.len || set_part(moved, CURLUPART_PORT, parts.port))
			&& curl_url_set(moved, CURLUPART_USER, NULL, 0) == CURLUE_OK
			&& curl_url_set(moved, CURLUPART_PASSWORD, NULL, 0) == CURLUE_OK)
		return moved;
	curl_url_cleanup(moved);
	return NULL;
}

bool url_host(CURLU *url, char host[URI_MAX], char port[URL_PORT_MAX])
{
	return url && get_part(url, CURLUPART_HOST, 0, host, URI_MAX)
		   && get_part(
				   url, CURLUPART_PORT, CURLU_DEFAULT_PORT, port, URL_PORT_MAX);
}

span_t url_host_in_list(span_t entry)
{
	return span_starts(entry, "[") ? SPAN_NONE : span_cut(&entry, ":");
}
