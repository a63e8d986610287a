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

static size_t add_with(const psap_health_t *health, size_t from, size_t to,
		psap_health_t wanted, size_t *order, size_t count)
{
	for(size_t i = from; i < to; i++)
		if(health[i] == wanted)
			order[count++] = i;
	return count;
}

size_t failover_order(
		const psap_health_t *health, size_t count, size_t chain, size_t *order)
{
	/* One that has just failed waits behind its backups, but is still more apt
	 * than the default. */
	size_t taken = add_with(health, 0, chain, PSAP_UP, order, 0);

	taken = add_with(health, 0, chain, PSAP_FAILED, order, taken);
	taken = add_with(health, chain, count, PSAP_UP, order, taken);
	taken = add_with(health, chain, count, PSAP_FAILED, order, taken);
	/* A centre that is out of service is still better than none. */
	return taken ? taken : add_with(health, 0, count, PSAP_DOWN, order, 0);
}
