/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sms.h"

#define RP_DATA_FROM_PHONE 0
#define RP_ACK_FROM_PHONE 2
#define RP_ERROR_FROM_PHONE 4
#define SMS_SUBMIT 1
#define INTERNATIONAL 1
#define ALPHANUMERIC 5

static bool take(span_t *bytes, size_t count, span_t *taken)
{
	if(bytes->len < count)
		return false;
	*taken = (span_t){bytes->s, count};
	*bytes = span_skip(*bytes, count);
	return true;
}

/* A length, and so many bytes. */
static bool take_element(span_t *bytes, span_t *element)
{
	return take(bytes, 1, element)
		   && take(bytes, (uint8_t)element->s[0], element);
}

bool sms_parse_destination(span_t rp_data, char number[DIAL_NUMBER_MAX])
{
	span_t head, address, submit;
	size_t digits, len = 0;
	int type;

	/* Type and reference; the addresses of sender and centre; the text. */
	if(!take(&rp_data, 2, &head) || (head.s[0] & 7) != RP_DATA_FROM_PHONE
			|| !take_element(&rp_data, &address)
			|| !take_element(&rp_data, &address)
			|| !take_element(&rp_data, &submit))
		return false;
	/* Type, reference, the count of digits, and the type of number. */
	if(!take(&submit, 4, &head) || (head.s[0] & 3) != SMS_SUBMIT)
		return false;
	digits = (uint8_t)head.s[2];
	type = (uint8_t)head.s[3] >> 4 & 7;
	if(type == ALPHANUMERIC || !digits || digits > DIAL_NUMBER_MAX - 2
			|| !take(&submit, (digits + 1) / 2, &address))
		return false;
	if(type == INTERNATIONAL)
		number[len++] = '+';
	for(size_t i = 0; i < digits; i++) {
		int digit = (uint8_t)address.s[i / 2] >> 4 * (i % 2) & 15;
		if(digit > 11)
			return false;
		number[len++] = "0123456789*#"[digit];
	}
	number[len] = '\0';
	return true;
}

bool sms_is_report(span_t rp)
{
	return rp.len >= 2
		   && ((rp.s[0] & 7) == RP_ACK_FROM_PHONE
				   || (rp.s[0] & 7) == RP_ERROR_FROM_PHONE);
}
