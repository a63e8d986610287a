/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "uri.h"

#include "field.h"

bool uri_parse(span_t text, uri_t *uri)
{
	span_t none = {text.s + text.len, 0}, address;

	*uri = (uri_t){URI_SIP, none, none, none, none, none};
	if(span_eat(&text, "tel:")) {
		uri->scheme = URI_TEL;
		uri->params = span_cut(&text, "?");
		uri->user = span_cut(&uri->params, ";");
		uri->headers = text;
		return true;
	}
	if(span_eat(&text, "sips:"))
		uri->scheme = URI_SIPS;
	else if(!span_eat(&text, "sip:"))
		return false;

	/* Embedded headers may hold an unescaped "@". */
	uri->params = span_cut(&text, "?");
	uri->headers = text;
	if(span_find(uri->params, SPAN("@")))
		uri->user = span_cut(&uri->params, "@");
	address = span_cut(&uri->params, ";");
	if(span_starts(address, "[") && span_find(address, SPAN("]"))) {
		uri->host = span_cut(&address, "]");
		uri->host.len++;
		span_eat(&address, ":");
	} else {
		uri->host = span_cut(&address, ":");
	}
	uri->port = address;
	return true;
}

bool uri_is_clean(span_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(text.s[i] <= ' ' || text.s[i] > '~' || char_in(text.s[i], "<>\"\\"))
			return false;
	return text.len > 0;
}

static bool is_made_of(span_t text, const char *punctuation)
{
	for(size_t i = 0; i < text.len; i++)
		if(!char_is_alnum(text.s[i]) && !char_in(text.s[i], punctuation))
			return false;
	return text.len > 0;
}

static bool is_telephone_number(span_t number)
{
	bool digits = false;

	span_eat(&number, "+");
	for(size_t i = 0; i < number.len; i++) {
		if(char_hex(number.s[i]) >= 0)
			digits = true;
		else if(!char_in(number.s[i], "*#-.()"))
			return false;
	}
	return digits;
}

bool uri_is_routable(span_t text, uri_t *uri)
{
	uint64_t port;

	if(text.len >= URI_MAX || !uri_is_clean(text) || !uri_parse(text, uri)
			|| span_find(text, SPAN("?")))
		return false;
	if(uri->scheme == URI_TEL)
		return is_telephone_number(uri->user);
	if(uri->port.len
			&& (!span_to_uint(uri->port, 10, &port) || port == 0
					|| port > UINT16_MAX))
		return false;
	if(span_starts(uri->host, "["))
		return uri->host.len > 2 && uri->host.s[uri->host.len - 1] == ']'
			   && is_made_of(
					   (span_t){uri->host.s + 1, uri->host.len - 2}, ":.");
	return is_made_of(uri->host, "-._");
}

unsigned uri_port(const uri_t *uri)
{
	uint64_t port;

	if(span_to_uint(uri->port, 10, &port) && port <= UINT16_MAX)
		return (unsigned)port;
	return uri->scheme == URI_SIPS ? 5061 : 5060;
}

static bool same_but_for(span_t a, span_t b, const char *ignored)
{
	for(;; a = span_skip(a, 1), b = span_skip(b, 1)) {
		while(a.len && char_in(a.s[0], ignored))
			a = span_skip(a, 1);
		while(b.len && char_in(b.s[0], ignored))
			b = span_skip(b, 1);
		if(!a.len || !b.len)
			return a.len == b.len;
		if(char_lower(a.s[0]) != char_lower(b.s[0]))
			return false;
	}
}

bool uri_same_address(span_t a, span_t b)
{
	uri_t one, other;

	if(!uri_parse(a, &one) || !uri_parse(b, &other)
			|| one.scheme != other.scheme)
		return false;
	if(one.scheme == URI_TEL)
		return same_but_for(one.user, other.user, "-.()");
	return span_equals(one.user, other.user)
		   && same_but_for(one.host, other.host, "")
		   && uri_port(&one) == uri_port(&other);
}

span_t uri_without_headers(span_t text)
{
	return span_cut(&text, "?");
}

void uri_add_route(text_t *routes, span_t uri)
{
	uri_t parts;

	text_put(routes, routes->len ? ",<" : "<");
	text_add(routes, uri);
	text_put(routes,
			uri_parse(uri, &parts) && field_param(parts.params, "lr", NULL)
					? ">"
					: ";lr>");
}
