/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The HTTP process's LoST mappings, which any process can flush. */
#ifndef IMS_EMERG_KAM_HTTP_CACHE_H
#define IMS_EMERG_KAM_HTTP_CACHE_H

#include "../../rules/lost_cache.h"

/* From mod_init. */
bool cache_init(void);

/* For the HTTP process alone. */
lost_cache_t *cache_mappings(void);

void cache_flush(void);

#endif
