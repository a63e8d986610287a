/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCFs, as the dispatcher module lists them. */
#ifndef IMS_EMERG_KAM_PCSCF_POOL_H
#define IMS_EMERG_KAM_PCSCF_POOL_H

#include "../call/attempt.h"

#define POOL_MAX 64

typedef struct
{
	target_text_t to;
	bool is_inactive;
} pool_entry_t;

/* With the IBCF that an entry's attributes name. */
target_text_t pool_target(span_t uri, span_t attributes);

/* Those of a set that the operator has not disabled, and how many. Valid until
 * the next call. */
size_t pool_list(span_t set, const pool_entry_t **entries);

/* For the monitor: has those of `ecscf_set` probed, and tells the dispatcher of
 * each that has died or come back. Its own probes take 30 s to fail. */
void pool_keep_hops(void);

#endif
