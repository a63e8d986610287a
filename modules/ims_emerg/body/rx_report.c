/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rx_report.h"

enum
{
	SUBSCRIPTION_E164,
	SUBSCRIPTION_IMSI
};

#define EQUIPMENT_IMEISV 0
#define FEWEST_DIGITS 5
#define IMEI_DIGITS 14

static int64_t find_number(span_t list, avp_type_t name)
{
	return avp_number(avp_find(list, name));
}

static void read_subscription(span_t group, rx_report_t *report)
{
	int64_t type = find_number(group, RX_SUBSCRIPTION_ID_TYPE);
	span_t digits = avp_find(group, RX_SUBSCRIPTION_ID_DATA);
	subscriber_t *subscriber = &report->subscriber;

	if(type != SUBSCRIPTION_E164 && type != SUBSCRIPTION_IMSI)
		return;
	span_eat(&digits, "+");
	if(digits.len < FEWEST_DIGITS || !span_is_digits(digits)
			|| !span_copy(digits,
					type == SUBSCRIPTION_IMSI ? subscriber->imsi
											  : subscriber->msisdn,
					sizeof(subscriber->imsi)))
		report->is_flawed = true;
}

/* It comes as text, or with two digits in an octet. */
static void read_imei(span_t value, char imei[IMEI_DIGITS + 1])
{
	char digits[IMEI_DIGITS];

	if(2 * value.len < IMEI_DIGITS)
		return;
	for(size_t i = 0; i < IMEI_DIGITS; i++)
		digits[i] = (char)(value.len >= IMEI_DIGITS
								   ? value.s[i]
								   : '0'
											 + ((uint8_t)value.s[i / 2]
															 >> 4 * (i % 2)
													 & 0xf));
	if(span_is_digits((span_t){digits, IMEI_DIGITS}))
		span_copy((span_t){digits, IMEI_DIGITS}, imei, IMEI_DIGITS + 1);
}

static void read_subscriber(span_t avps, rx_report_t *report)
{
	span_t info = avp_find(avps, RX_USER_EQUIPMENT_INFO),
		   extension = avp_find(avps, RX_USER_EQUIPMENT_INFO_EXTENSION), group;
	char *imei = report->subscriber.imei;

	while(avp_next_named(&avps, RX_SUBSCRIPTION_ID, &group))
		read_subscription(group, report);
	if(find_number(info, RX_USER_EQUIPMENT_INFO_TYPE) == EQUIPMENT_IMEISV)
		read_imei(avp_find(info, RX_USER_EQUIPMENT_INFO_VALUE), imei);
	read_imei(avp_find(extension, RX_USER_EQUIPMENT_INFO_IMEISV), imei);
	read_imei(avp_find(extension, RX_USER_EQUIPMENT_INFO_IMEI), imei);
}

static bool has_action(span_t avps, int action)
{
	span_t value;

	while(avp_next_named(&avps, RX_SPECIFIC_ACTION, &value))
		if(avp_number(value) == action)
			return true;
	return false;
}

static bool lacks_netloc(span_t avps)
{
	span_t group;

	while(avp_next_named(&avps, RX_SUPPORTED_FEATURES, &group))
		if(find_number(group, RX_FEATURE_LIST_ID) == 1)
			return !(find_number(group, RX_FEATURE_LIST) & FEATURE_NETLOC);
	return false;
}

static void read_location(span_t avps, rx_report_t *report)
{
	span_t bytes = avp_find(avps, RX_USER_LOCATION_INFO);

	report->has_location = user_location_parse(bytes, &report->location);
	report->is_flawed = report->is_flawed
						|| (bytes.len && !report->has_location
								&& !user_location_is_other_kind(bytes));
	report->ends_location_wait =
			report->has_location
			|| has_action(avps, SPECIFIC_ACTION_ACCESS_REPORT)
			|| has_action(avps, SPECIFIC_ACTION_ACCESS_REPORT_FAILED)
			|| find_number(avps, RX_NETLOC_ACCESS_SUPPORT) == 0
			|| lacks_netloc(avps);
}

/* We give a component's media the number 1, and its RTCP 2. */
static bool names_media_flow(span_t flows)
{
	bool names_any = false;
	span_t number;

	while(avp_next_named(&flows, RX_FLOW_NUMBER, &number)) {
		if(avp_number(number) == 1)
			return true;
		names_any = true;
	}
	return !names_any;
}

/* With no Flows, all are meant. */
static unsigned read_components(span_t avps)
{
	unsigned components = 0;
	span_t group;

	if(!avp_find(avps, RX_FLOWS).len)
		return ~0u;
	while(avp_next_named(&avps, RX_FLOWS, &group)) {
		int64_t number = find_number(group, RX_MEDIA_COMPONENT_NUMBER);

		if(number >= 1 && number <= 32 && names_media_flow(group))
			components |= 1u << (number - 1);
	}
	return components;
}

static bool is_well_formed(span_t avps)
{
	while(avp_next(&avps, &(avp_type_t){0}, &(span_t){0}))
		;
	return !avps.len;
}

void rx_report_parse(span_t avps, rx_report_t *report)
{
	int64_t result = find_number(avps, RX_RESULT_CODE),
			experimental = find_number(avp_find(avps, RX_EXPERIMENTAL_RESULT),
					RX_EXPERIMENTAL_RESULT_CODE);

	*report = (rx_report_t){.is_flawed = !is_well_formed(avps)};
	result = experimental > result ? experimental : result;
	report->result = result > 0 && result < 10000 ? (long)result : 0;
	span_copy(
			avp_find(avps, RX_ORIGIN_HOST), report->host, sizeof(report->host));
	read_subscriber(avps, report);
	read_location(avps, report);
	if(has_action(avps, SPECIFIC_ACTION_ALLOCATION_FAILED)
			|| has_action(avps, SPECIFIC_ACTION_BEARER_RELEASED))
		report->lost_components = read_components(avps);
}
