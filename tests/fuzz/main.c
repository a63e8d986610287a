/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libFuzzer's entry points. The environment's FUZZ_TARGET chooses the parser.
 */
#include <stdlib.h>

#include "targets.h"

static const fuzz_target_t *target = fuzz_targets;

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	while(target->name
			&& !span_is(span_of(getenv("FUZZ_TARGET")), target->name))
		target++;
	if(!target->name)
		exit(2);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	target->run((span_t){(const char *)data, size});
	return 0;
}
