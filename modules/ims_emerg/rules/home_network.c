/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "home_network.h"

#include "../sip/uri.h"

/* The countries whose MNCs have three digits (ITU-T E.212). */
static const char long_mnc_countries[] =
		"302 310 311 312 313 314 315 316 334 338 342 344 346 348 352 354 356 "
		"358 360 365 366 376 405 708 722 732 750";

static bool read_label(span_t label, const char *prefix, uint16_t *code)
{
	uint64_t number;

	if(!span_eat(&label, prefix) || label.len < 2 || label.len > 3
			|| !span_to_uint(label, 10, &number))
		return false;
	*code = (uint16_t)number;
	return true;
}

bool home_network_of_uri(span_t uri, plmn_t *network)
{
	bool follows_mnc = false;
	span_t label;
	uri_t parts;

	if(!uri_parse(uri, &parts))
		return false;
	while(span_next_word(&parts.host, ".", &label)) {
		if(follows_mnc && read_label(label, "mcc", &network->mcc))
			return true;
		follows_mnc = read_label(label, "mnc", &network->mnc);
	}
	return false;
}

static void write_domain(text_t *out, span_t imsi)
{
	span_t mcc = {imsi.s, imsi.len < 3 ? imsi.len : 3},
		   mnc = span_skip(imsi, 3);
	size_t digits = span_find(span_of(long_mnc_countries), mcc) ? 3 : 2;

	mnc.len = mnc.len < digits ? mnc.len : digits;
	text_printf(out, "@ims.mnc%s%.*s.mcc%.*s.3gppnetwork.org",
			digits == 2 ? "0" : "", SPAN_FMT(mnc), SPAN_FMT(mcc));
}

void home_network_write_identity(text_t *out, span_t imsi)
{
	text_printf(out, "sip:%.*s", SPAN_FMT(imsi));
	write_domain(out, imsi);
}

void home_network_write_number(text_t *out, span_t imsi, span_t msisdn)
{
	text_printf(out, "sip:+%.*s", SPAN_FMT(msisdn));
	write_domain(out, imsi);
	text_put(out, ";user=phone");
}
