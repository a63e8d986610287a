/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One fuzz target for each parser. Besides not crashing, each checks what its
 * callers rely on, and aborts if that does not hold. */
#ifndef IMS_EMERG_TESTS_FUZZ_TARGETS_H
#define IMS_EMERG_TESTS_FUZZ_TARGETS_H

#include "sip/span.h"

typedef struct
{
	const char *name;
	void (*run)(span_t input);
} fuzz_target_t;

/* Ends with a NULL name. */
extern const fuzz_target_t fuzz_targets[];

#endif
