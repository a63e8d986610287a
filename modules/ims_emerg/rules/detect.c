/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "detect.h"

bool plmn_parse(span_t text, plmn_list_t *list)
{
	span_t word;

	for(list->count = 0; span_next_word(&text, ",; ", &word); list->count++) {
		span_t digits = span_skip(word, 3);
		uint64_t mcc, mnc;
		span_eat(&digits, "-");
		if(list->count == PLMN_MAX || digits.len < 2 || digits.len > 3
				|| !span_to_uint((span_t){word.s, 3}, 10, &mcc)
				|| !span_to_uint(digits, 10, &mnc))
			return false;
		list->network[list->count].mcc = (uint16_t)mcc;
		list->network[list->count].mnc = (uint16_t)mnc;
	}
	return true;
}

bool plmn_list_has(const plmn_list_t *list, plmn_t network)
{
	for(size_t i = 0; i < list->count; i++)
		if(list->network[i].mcc == network.mcc
				&& list->network[i].mnc == network.mnc)
			return true;
	return false;
}

bool plmn_is_listed(plmn_t network, span_t networks)
{
	plmn_list_t one;
	uint64_t mcc;
	span_t word;

	while(span_next_word(&networks, ",; ", &word))
		if(word.len == 3 ? span_to_uint(word, 10, &mcc) && mcc == network.mcc
						 : plmn_parse(word, &one)
								   && plmn_list_has(&one, network))
			return true;
	return false;
}

span_t plmn_list_fault(span_t networks)
{
	plmn_list_t one;
	span_t word;

	while(span_next_word(&networks, ",; ", &word))
		if(word.len == 3 ? !span_is_digits(word) : !plmn_parse(word, &one))
			return word;
	return SPAN_NONE;
}

static plmn_t network_of(const access_t *access)
{
	return (plmn_t){access->cell.mcc, access->cell.mnc};
}

/* TS 24.229 R.3.2.1: over Wi-Fi, the last cell names the network. */
static bool is_in_other_network(const plmn_list_t *ours, const origin_t *origin)
{
	return origin->access->cell_rank
				   >= (origin->is_known ? PANI_LAST_CELL : PANI_FROM_PHONE)
		   && !plmn_list_has(ours, network_of(origin->access));
}

bool detect_roaming(const plmn_list_t *ours, const origin_t *origin)
{
	return ours->count && is_in_other_network(ours, origin);
}

bool detect_network_is_listed(const access_t *access, span_t networks)
{
	return access->cell_rank >= PANI_FROM_PHONE
		   && plmn_is_listed(network_of(access), networks);
}

/* TS 24.229 5.2.10.2 to 5.2.10.4. */
static bool is_listed(const snapshot_t *snapshot, const char *dialled,
		const plmn_list_t *ours, detect_origin_f *get_origin, void *context,
		urn_t *urn)
{
	span_t text = span_of(dialled);
	origin_t origin;

	if(!numbers_any(snapshot, text))
		return false;
	origin = get_origin(context);
	return (is_in_other_network(ours, &origin)
				   && numbers_find_abroad(snapshot, text,
						   origin.access->cell.mcc, origin.access->cell.mnc,
						   urn))
		   || numbers_find_local(snapshot, text, urn)
		   || (origin.home.mcc && !plmn_list_has(ours, origin.home)
				   && numbers_find_abroad(snapshot, text, origin.home.mcc,
						   origin.home.mnc, urn))
		   || (origin.has_all_numbers
				   && numbers_find_anywhere(snapshot, text, urn));
}

static bool detect_number(const snapshot_t *snapshot, const plmn_list_t *ours,
		detect_origin_f *get_origin, void *context, emergency_t *call)
{
	/* As it was dialled first, for a listed number may hold "*" or "#".
	 * TS 22.101 10.1.1: 112 and 911 hold everywhere. */
	do {
		if(is_listed(snapshot, call->number, ours, get_origin, context,
				   &call->urn))
			return true;
		if(strcmp(call->number, "112") == 0 || strcmp(call->number, "911") == 0)
			return span_copy(SPAN(URN_SOS), call->urn.text, URN_MAX);
	} while(dial_strip_codes(call->number));
	return false;
}

bool detect_emergency(const snapshot_t *snapshot, span_t uri,
		const plmn_list_t *ours, detect_origin_f *get_origin, void *context,
		emergency_t *call)
{
	char address[DIAL_ADDRESS_MAX];
	bool has_number;

	call->number[0] = '\0';
	call->marked = urn_parse(uri, &call->urn);
	if(call->marked)
		return true;
	has_number = dial_parse_number(uri, call->number);
	if(!has_number)
		has_number = call->marked =
				urn_parse_number(uri, call->number, sizeof(call->number));
	if(snapshot->has_number_uris && dial_parse_address(uri, address)
			&& is_listed(
					snapshot, address, ours, get_origin, context, &call->urn))
		return true;
	return has_number
		   && detect_number(snapshot, ours, get_origin, context, call);
}
