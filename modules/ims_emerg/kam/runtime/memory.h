/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much of Kamailio's shared memory is left. */
#ifndef IMS_EMERG_KAM_RUNTIME_MEMORY_H
#define IMS_EMERG_KAM_RUNTIME_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

size_t memory_left(void);

/* The bytes that are kept back for sources with few calls: a fifth of shared
 * memory, and 64 MB at most. */
size_t memory_reserve(void);

/* True if twice the reserve is left. Work that no call depends on checks this
 * before it takes memory. */
bool memory_is_ample(void);

/* True if three times the reserve is left. A mere precaution checks this, so
 * that it takes nothing from such work. */
bool memory_is_plentiful(void);

#endif
