/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "failover.h"

#include "../sip/field.h"

/* Q.850's causes for a call that ends normally. */
#define NORMAL_CLEARING 16
#define NORMAL_UNSPECIFIED 31

/* Reads "486" or "6xx" as a range of statuses. */
static bool read_statuses(span_t entry, uint64_t *first, uint64_t *last)
{
	if(entry.len != 3 || !char_in(entry.s[0], "3456"))
		return false;
	if(span_is(span_skip(entry, 1), "xx")) {
		*first = 100 * (uint64_t)(entry.s[0] - '0');
		*last = *first + 99;
		return true;
	}
	return span_to_uint(entry, 10, first) && span_to_uint(entry, 10, last);
}

bool failover_list_is_valid(span_t listed)
{
	uint64_t first, last;
	span_t entry;

	while(span_next_word(&listed, ", ", &entry))
		if(!read_statuses(entry, &first, &last))
			return false;
	return true;
}

static bool is_listed(uint64_t status, span_t listed)
{
	uint64_t first, last;
	span_t entry;

	while(span_next_word(&listed, ", ", &entry)) {
		if(!read_statuses(entry, &first, &last))
			continue;
		if(first <= status && status <= last)
			return true;
	}
	return false;
}

/* A 422 (RFC 4028) and a MESSAGE's 425 (RFC 8876) are the caller's to mend. A
 * PSAP that has acknowledged an eCall's data has taken it on (RFC 8147 6). A
 * 6xx is not among these, since trunks send it for faults of their own. */
bool failover_answer_stands(refusal_t refusal, span_t listed)
{
	if(refusal.status == 422 || refusal.acknowledges_ecall)
		return true;
	if(refusal.status == 425 && refusal.is_to_message)
		return true;
	/* This is how an E-CSCF says that it has no way left, and tm would turn it
	 * into a 500. */
	if(refusal.status == 503)
		return false;
	return is_listed((uint64_t)refusal.status, listed);
}

static bool is_failure(span_t reason)
{
	span_t protocol = field_head(reason), text;
	uint64_t cause;

	if(!field_param(reason, "cause", &text) || !span_to_uint(text, 10, &cause))
		return false;
	if(span_is(protocol, "SIP"))
		return cause >= 400;
	if(!span_is(protocol, "Q.850"))
		return false;
	return cause && cause != NORMAL_CLEARING && cause != NORMAL_UNSPECIFIED;
}

bool failover_reason_is_failure(span_t reasons)
{
	span_t reason;

	while(field_next(&reasons, ',', &reason))
		if(is_failure(reason))
			return true;
	return false;
}

/* A 500, 501 or 513 can be one caller's doing, and a centre that rang is up. */
bool failover_blames_psap(int status, bool has_rung)
{
	return !has_rung
		   && (status == 408 || status == 480
				   || (status >= 502 && status <= 504));
}

void failover_order(choice_t *choice, psap_health_t *health)
{
	size_t count = 0;

	for(size_t i = 0; i < choice->count; i++) {
		const uint32_t psap = choice->psap[i];
		const tier_t tier = choice->tier[i];
		const psap_health_t own = health[i];
		size_t place = count;
		if(own == PSAP_DOWN)
			continue;
		for(; place
				&& failover_rank(choice->tier[place - 1], health[place - 1])
						   > failover_rank(tier, own);
				place--) {
			choice->psap[place] = choice->psap[place - 1];
			choice->tier[place] = choice->tier[place - 1];
			health[place] = health[place - 1];
		}
		choice->psap[place] = psap;
		choice->tier[place] = tier;
		health[place] = own;
		count++;
	}
	/* A centre that is out of service is still better than none. */
	if(count)
		choice->count = count;
}
