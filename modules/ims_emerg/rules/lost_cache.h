/* SPDX-License-Identifier: GPL-2.0-or-later */
/* LoST mappings, kept for later callers within their boundaries. It belongs to
 * one process. */
#ifndef IMS_EMERG_RULES_LOST_CACHE_H
#define IMS_EMERG_RULES_LOST_CACHE_H

#include "../body/lost.h"

#define LOST_CACHE_SIZE 256
/* Whatever a server says, a changed boundary takes effect within this time. */
#define LOST_CACHE_MAX_SECONDS 86400

typedef struct
{
	struct lost_entry *entry[LOST_CACHE_SIZE];
	size_t next;
} lost_cache_t;

/* Takes over the answer's vertices, whether or not it is kept. */
void lost_cache_add(lost_cache_t *cache, const urn_t *urn,
		const location_t *asked, lost_answer_t *answer, time_t now);

const lost_uris_t *lost_cache_find(const lost_cache_t *cache, const urn_t *urn,
		const location_t *location, time_t now);

void lost_cache_clear(lost_cache_t *cache);

#endif
