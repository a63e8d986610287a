/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the LRF keeps of a call: its location, its unguessable token, and its
 * reference numbers. */
#ifndef IMS_EMERG_KAM_LRF_LEASES_H
#define IMS_EMERG_KAM_LRF_LEASES_H

#include "../../body/pidf_whole.h"
#include "../../body/pidf_write.h"
#include "../../tables/psaps.h"
#include "../state/store.h"

#define LEASE_TOKEN_MAX 33
#define LEASE_NUMBER_MAX 24

/* Holds the numbers of an earlier run that the database has not brought back.
 */
void leases_restore(void);

/* A call's record is read, changed and written between these two; one is open
 * at a time. With `create` false, it is NULL for an unknown call and there is
 * nothing to close. */
json_t *leases_open(span_t key, bool create);
void leases_close(span_t key, json_t *call);

/* The call's number for a PSAP, given by its id and its URI, leased from the
 * range if it has none. Empty if none is free. */
span_t leases_number(span_t key, json_t *call, span_t id, span_t psap,
		const key_range_t *range);

/* Frees the numbers that were leased for PSAPs that do not need them, after the
 * guard time. */
void leases_keep_only(span_t key, json_t *call,
		bool (*is_needed)(const json_t *call, const char *psap));

/* All of the call lasts for `call_lifetime` from now. */
void leases_renew(json_t *call);

/* The call is over, and all of it ends after the guard time. */
void leases_end(json_t *call);

/* An estimate, or a country alone, does not replace the caller's own location.
 */
void leases_set_location(json_t *call, span_t document, bool is_estimate);

/* As for pidf_whole_write(); NULL if the call is, or has no location. */
xmlNode *leases_location(const json_t *call);

/* The call that a token or a reference number stands for: a new reference, or
 * NULL. */
json_t *leases_find_token(span_t token);
json_t *leases_find_number(span_t number);

#endif
