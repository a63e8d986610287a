/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "dial.h"

#include "uri.h"

/* Digits. A "+" before fewer leads to no subscriber. */
#define SHORTEST_GLOBAL 7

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

/* What follows a pause is sent as tones once the call is up. */
static span_t before_pause(span_t dialled)
{
	span_t tones = dialled, number = span_cut(&tones, ",pPwW");

	for(size_t i = 0; i < tones.len; i++)
		if(!char_is_digit(tones.s[i]) && !char_in(tones.s[i], "*#,pPwW"))
			return dialled;
	return tones.len
						   || (number.len < dialled.len
								   && number.s[number.len] == ',')
				   ? number
				   : dialled;
}

bool dial_parse_number(span_t uri, char number[DIAL_NUMBER_MAX])
{
	char plain[4 * DIAL_NUMBER_MAX];
	span_t user = uri;
	uri_t parts;

	number[0] = '\0';
	/* Some phones with no domain to hand send "sip:112", or "112" alone. */
	if(uri_parse(uri, &parts))
		user = !parts.user.len && span_is_digits(parts.host) ? parts.host
															 : parts.user;
	else if(span_find(uri, SPAN(":")))
		return false;
	/* Every call comes here, and nearly all are to a name or a plain number. */
	if(!user.len || (char_is_alnum(user.s[0]) && !char_is_digit(user.s[0])))
		return false;
	if(dial_normalise(span_cut(&(span_t){user.s, user.len}, ";"), number))
		return true;
	user = span_unescape(user, plain, sizeof(plain));
	user = span_cut(&user, ";:@");
	return user.len < sizeof(plain)
		   && (dial_normalise(user, number)
				   || dial_normalise(before_pause(user), number));
}

bool dial_strip_codes(char number[DIAL_NUMBER_MAX])
{
	span_t all = span_of(number), rest = all;

	/* TS 22.030 has the first two, and North America the others. */
	if((*number == '*' || *number == '#') && !span_eat(&rest, "*31#")
			&& !span_eat(&rest, "#31#") && !span_eat(&rest, "*67"))
		span_eat(&rest, "*82");
	if(rest.len && rest.s[rest.len - 1] == '#')
		rest.len--;
	if(rest.len <= SHORTEST_GLOBAL)
		span_eat(&rest, "+");
	if(rest.len == all.len || !span_is_digits(rest))
		return false;
	memmove(number, rest.s, rest.len);
	number[rest.len] = '\0';
	return true;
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
