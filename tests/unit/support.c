/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tables/areas.h"

snapshot_t tables;
report_t report;

const char *const some_psaps =
		"id,uri,default\nz,sip:z@h,sos\na,sip:a@h\nb,sip:b@h\nc,sip:c@h\nd,sip:"
		"d@h\ne,sip:e@h\nf,sip:f@h\ng,sip:g@h\nh,sip:h@h\n";

static struct
{
	const TTest *const *test;
	int rows;
	bool needs_shared;
} tests[512];
static size_t test_count;

void register_test(const TTest *const *test, int rows, bool needs_shared)
{
	tests[test_count].test = test;
	tests[test_count].rows = rows;
	tests[test_count++].needs_shared = needs_shared;
}

static bool load_files(const char **names, const span_t *texts, size_t count)
{
	char directory[] = "/tmp/emerg-unit-XXXXXX", paths[8][128];
	bool loaded;

	ck_assert_ptr_nonnull(mkdtemp(directory));
	for(size_t i = 0; i < count; i++) {
		FILE *file;
		ck_assert_int_gt(snprintf(paths[i], sizeof(paths[i]), "%s/%s",
								 directory, names[i]),
				0);
		ck_assert_ptr_nonnull(file = fopen(paths[i], "w"));
		ck_assert(fwrite(texts[i].s, 1, texts[i].len, file) == texts[i].len
				  && fclose(file) == 0);
	}
	snapshot_clear(&tables);
	memset(&report, 0, sizeof(report));
	loaded = tables_load(directory, &tables, &report);
	for(size_t i = 0; i < count; i++)
		unlink(paths[i]);
	rmdir(directory);
	return loaded;
}

bool load(const char *name, ...)
{
	const char *names[8];
	span_t texts[8];
	size_t count = 0;
	va_list args;

	va_start(args, name);
	for(; name; name = va_arg(args, const char *)) {
		names[count] = name;
		texts[count++] = span_of(va_arg(args, const char *));
	}
	va_end(args);
	return load_files(names, texts, count);
}

bool load_bytes(const char *name, span_t bytes)
{
	return load_files((const char *[]){"psaps.csv", name},
			(span_t[]){span_of(some_psaps), bytes}, 2);
}

const char *first_error(void)
{
	return report.line[REPORT_ERROR][0];
}

const char *first_warning(void)
{
	return report.line[REPORT_WARNING][0];
}

span_t read_shared(const char *path)
{
	static file_text_t file;
	loader_t loader = {.report = &report, .file = path};
	char full[1024];

	free(file.s);
	ck_assert_int_gt(
			snprintf(full, sizeof(full), "%s/%s", getenv("SHARED"), path), 0);
	ck_assert_msg(
			decode_read_file(&loader, full, &file), "cannot read %s", full);
	return (span_t){file.s, file.len};
}

uint64_t random_next(uint64_t *state)
{
	return *state = span_hash((span_t){(const char *)state, sizeof(*state)}, 1);
}

double random_between(uint64_t *state, double low, double high)
{
	return low
		   + (high - low) * (double)(random_next(state) >> 11)
					 / (double)(1ULL << 53);
}

const char *area_at(double lat, double lon, double reach)
{
	const area_t *area = areas_find(&tables, (position_t){lat, lon}, reach,
			rows_find_service(&tables, &(urn_t){URN_SOS}));

	return area ? psaps_id(&tables, area->psap) : "";
}

int main(void)
{
	Suite *suite = suite_create("ims_emerg");
	TCase *all = tcase_create("unit");
	SRunner *runner = srunner_create(suite);
	int failed;

	tcase_set_timeout(all, 120);
	for(size_t i = 0; i < test_count; i++)
		if(!tests[i].needs_shared || span_of(getenv("SHARED")).len)
			tcase_add_loop_test(all, *tests[i].test, 0, tests[i].rows);
	suite_add_tcase(suite, all);
	srunner_run_all(runner, CK_NORMAL);
	failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
