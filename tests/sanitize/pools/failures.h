/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fails a chosen one of the allocations that are made while ims_emerg is on the
 * stack, in any process. That includes those of libxml2 and jansson. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_FAILURES_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_FAILURES_H

#include <stdbool.h>

/* It does nothing unless EMERG_FAILURE_FILE names a file of 8 bytes. The test
 * writes N there, and each such allocation takes 1 off. The one that leaves 0
 * fails. */
void failures_init(void);

bool failure_is_due(void);

#endif
