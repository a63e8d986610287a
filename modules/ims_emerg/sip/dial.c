/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dial.h"

#include "uri.h"

bool dial_normalise(span_t digits, char number[DIAL_NUMBER_MAX])
{
	size_t len = 0;

	number[0] = '\0';
	for(size_t i = 0; i < digits.len; i++) {
		char c = digits.s[i];
		bool dialled = char_is_digit(c) || c == '*' || c == '#'
					   || (c == '+' && len == 0);
		if(dialled && len < DIAL_NUMBER_MAX - 1) {
			number[len++] = c;
		} else if(!char_in(c, "-.() ")) {
			len = 0;
			break;
		}
	}
	number[len] = '\0';
	return len > 0;
}

bool dial_parse_number(span_t uri, char number[DIAL_NUMBER_MAX])
{
	char plain[4 * DIAL_NUMBER_MAX];
	span_t user;
	uri_t parts;

	number[0] = '\0';
	if(!uri_parse(uri, &parts))
		return false;
	/* Some phones with no domain to hand send "sip:112". */
	user = !parts.user.len && span_is_digits(parts.host) ? parts.host
														 : parts.user;
	user = span_unescape(user, plain, sizeof(plain));
	user = span_cut(&user, ";:");
	return user.len < sizeof(plain) && dial_normalise(user, number);
}

bool dial_parse_address(span_t uri, char address[DIAL_ADDRESS_MAX])
{
	char plain[DIAL_ADDRESS_MAX];
	text_t text = text_on(address, DIAL_ADDRESS_MAX);
	uri_t parts;

	if(!uri_parse(uri, &parts) || !parts.host.len)
		return false;
	text_add(&text,
			span_unescape(span_cut(&parts.user, ";:"), plain, sizeof(plain)));
	text_put(&text, "@");
	text_add(&text, parts.host);
	for(size_t i = 0; i < text.len; i++)
		address[i] = char_lower(address[i]);
	return !text.overflow && strlen(address) == text.len;
}
