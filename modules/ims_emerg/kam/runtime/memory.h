/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much of Kamailio's shared memory is left. */
#ifndef IMS_EMERG_KAM_RUNTIME_MEMORY_H
#define IMS_EMERG_KAM_RUNTIME_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

size_t memory_left(void);

/* What is kept for the callers who have few calls: a fifth of it, and 64 MB at
 * most. */
size_t memory_reserve(void);

/* Whether twice the reserve is left, so that what is merely useful may take
 * some. */
bool memory_is_ample(void);

#endif
