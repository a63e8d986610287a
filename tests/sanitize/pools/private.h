/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Private memory comes from malloc, which ASan checks by itself. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_PRIVATE_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_PRIVATE_H

#include "pool.h"

extern const pool_t private_pool;

/* Call it before the entries of _pkg_root are replaced. */
void private_init(void);

#endif
