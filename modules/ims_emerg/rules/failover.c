/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "failover.h"

/* A 422 is the caller's to mend (RFC 4028), a 6xx holds everywhere, and a PSAP
 * that has acknowledged an eCall's data has taken it on (RFC 8147 6). */
bool failover_answer_stands(int status, bool ecall_acknowledged)
{
	return status == 422 || status >= 600 || ecall_acknowledged;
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
