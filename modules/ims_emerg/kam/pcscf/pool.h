/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCFs, as the dispatcher module lists them. */
#ifndef IMS_EMERG_KAM_PCSCF_POOL_H
#define IMS_EMERG_KAM_PCSCF_POOL_H

#include "../call/attempt.h"

#define POOL_MAX 64

typedef struct
{
	target_text_t to;
	/* dispatcher's flags I and P. */
	bool is_inactive, is_probing;
} pool_entry_t;

bool pool_init(void);

/* How many E-CSCFs `ecscf_set` had a moment ago. The disabled ones count, as
 * one may have been enabled since. */
size_t pool_size(void);

/* Marks an E-CSCF of that set inactive, unless it is the last active one. */
void pool_put_last(span_t uri);

/* With the IBCF that an entry's attributes name. */
target_text_t pool_target(span_t uri, span_t attributes);

/* Those of a set that the operator has not disabled, and how many. Valid until
 * the next call. */
size_t pool_list(span_t set, const pool_entry_t **entries);

/* For the monitor: has the entries of `ecscf_set` probed, and sets their state
 * in the dispatcher by what the probes show. */
void pool_keep_hops(void);

#endif
