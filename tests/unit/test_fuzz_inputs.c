/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <glob.h>
#include <stdlib.h>

#include "../fuzz/targets.h"

/* The seeds, and each input that once made a target fail. A target aborts if it
 * does again. */
TEST(test_kept_fuzz_inputs_pass)
{
	for(const fuzz_target_t *target = fuzz_targets; target->name; target++) {
		char pattern[128];
		text_t text = TEXT_ON(pattern);
		glob_t found;
		text_printf(&text, "tests/fuzz/inputs/%s/*", target->name);
		ck_assert_msg(glob(pattern, 0, NULL, &found) == 0, "no %s", pattern);
		for(size_t i = 0; i < found.gl_pathc; i++) {
			file_text_t file;
			ck_assert(
					decode_read_file(&(loader_t){.report = &report, .file = ""},
							found.gl_pathv[i], &file));
			target->run((span_t){file.s, file.len});
			free(file.s);
		}
		globfree(&found);
	}
}
END_TEST
