/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shared memory stays in Kamailio's pool, with red zones and a quarantine. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_SHARED_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_SHARED_H

#include "core/mem/meminfo.h"

#include "pool.h"

/* Takes the lock of shared memory. */
extern const pool_t shared_pool;

/* For callers that hold the lock of shared memory. */
extern const pool_t shared_pool_unsafe;

/* Call it before the first fork, and before the entries of _shm_root are
 * replaced. */
bool shared_init(void);

/* Entries of _shm_root. The quarantine counts as free memory in the first two,
 * since it gives way to any allocation that needs the room. */
unsigned long shared_available(void *manager);
void shared_info(void *manager, struct mem_info *info);
void shared_destroy(void);

#endif
